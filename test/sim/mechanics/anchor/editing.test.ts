import { Anchor, anchorCrew, Drag, lowerAnchor, raiseAnchor } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { anchoredBoat, crewedBoat, field, listen, on, reloaded, until } from "../../scenes.ts";

const anchorTags = (anchor) => [...anchor.tags].filter((tag) => tag.startsWith("anchor_")).sort();
const UP = ["anchor_raised"];
const MOVING = ["anchor_raised", "anchor_transitioning"];
const DOWN = ["anchor_lowered"];

function anchorThatIs(lowered) {
  const scene = crewedBoat();
  const anchor = scene.fit("anchor", 1, 0, { lowered });
  scene.world.run({ ticks: 2 });
  return { ...scene, anchor };
}

describe("an anchor", () => {
  test("can fall at a speed of its own", () => {
    const { world, anchor } = anchorThatIs(false);
    anchor.edit(Anchor).fallRate = 6;
    lowerAnchor(anchor);
    expect(until(world, () => anchor.hasTag("anchor_lowered"))).toBe(30);
  });

  test("tells how fast each raiser hauls, and the whole crew", () => {
    const { anchor, sailor, board } = anchoredBoat();
    const expert = board(0, 1, "expert_sailor");
    for (const raiser of [sailor, expert]) raiseAnchor(anchor, raiser);
    const { raisers, rate } = anchorCrew(anchor);
    expect([rate, ...raisers.map((each) => [each.raiser, each.rate])]).toEqual([3, [sailor, 1], [expert, 2]]);
    expect(() => anchorCrew(sailor)).toThrow(/player \d+ is no anchor/);
  });

  test.each([
    [false, { state: "down" }, DOWN, 6],
    [false, { state: "moving" }, MOVING, 0.1],
    [false, { line: 3 }, MOVING, 3.1],
    [true, { state: "up" }, UP, 0],
    [true, { line: 3 }, MOVING, 3],
    [true, { line: 9 }, DOWN, 9],
  ])("lowered: %s, follows the edit %j by the next tick", (lowered, change, tags, line) => {
    const { world, anchor } = anchorThatIs(lowered);
    Object.assign(anchor.edit(Anchor), change);
    world.step();
    expect([anchorTags(anchor), anchor.has(Drag), field(anchor, "anchorLine")]).toEqual([
      tags,
      tags === DOWN,
      line,
    ]);
    expect(reloaded(world)[0].hash()).toBe(world.hash());
  });

  const EVENTS = ["lowering_anchor", "anchor_lowered", "raising_anchor", "anchor_raised"];
  const eventsIn = (heard) => EVENTS.flatMap((name) => heard(name).map(() => name));

  test.each([
    [false, { state: "down" }, ["anchor_lowered"]],
    [true, { state: "up" }, ["anchor_raised"]],
    [false, { state: "moving" }, ["lowering_anchor", "anchor_lowered"]],
    [false, { line: 3 }, ["lowering_anchor", "anchor_lowered"]],
    [true, { state: "down", fallRate: 1 }, []],
    [false, { state: "up", fallRate: 1 }, []],
  ])("lowered: %s, answers the edit %j with %j, after a load too", (lowered, change, events) => {
    const scene = anchorThatIs(lowered);
    for (const [world, anchor] of [reloaded(scene.world, scene.anchor), [scene.world, scene.anchor]]) {
      const heard = listen(world);
      Object.assign(anchor.edit(Anchor), change);
      world.run({ seconds: 3 });
      expect(eventsIn(heard)).toEqual(events);
    }
  });

  test("fires no event for being spawned down, and one for an edit straight after", () => {
    const { world, fit } = crewedBoat();
    const heard = listen(world);
    fit("anchor", 1, 0, { lowered: true });
    fit("anchor", -1, 0, { lowered: true }).edit(Anchor).state = "up";
    world.step();
    expect(eventsIn(heard)).toEqual(["anchor_raised"]);
  });

  test("cannot be lowered during a haul", () => {
    const { world, anchor, sailor } = anchoredBoat();
    raiseAnchor(anchor, sailor);
    world.run({ seconds: 1 });
    expect([lowerAnchor(anchor), sailor.occupying?.host]).toEqual(["in_transit", anchor]);
  });

  test.each([false, true])("lowered: %s, keeps its tags when a game meddles with its drag", (lowered) => {
    const { world, anchor } = anchorThatIs(lowered);
    const heard = listen(world);
    if (lowered) anchor.drop(Drag);
    else anchor.add(Drag);
    world.step();
    expect([heard("tag_added", anchor), anchor.has(Drag)]).toEqual([[], true]);
  });

  test("that is edited to be up dismisses its crew", () => {
    const { world, anchor, sailor } = anchoredBoat();
    world.act(sailor, "raise_anchor", on(anchor));
    anchor.edit(Anchor).state = "up";
    world.step();
    expect([sailor.occupying, anchorTags(anchor)]).toEqual([undefined, UP]);
  });

  test("that is burnt cannot be edited into biting", () => {
    const { world, anchor } = anchorThatIs(false);
    anchor.addTag("burnt");
    anchor.edit(Anchor).state = "down";
    world.step();
    expect([anchorTags(anchor), anchor.has(Drag)]).toEqual([UP, false]);
  });

  test.each([false, true])("lowered: %s, has its tags put right after a change by hand", (lowered) => {
    const { world, anchor } = anchorThatIs(lowered);
    for (const tag of [...MOVING, ...DOWN]) {
      anchor.setTag(tag, !anchor.hasTag(tag));
      world.step();
      expect([anchorTags(anchor), anchor.has(Drag)]).toEqual([lowered ? DOWN : UP, lowered]);
    }
  });
});
