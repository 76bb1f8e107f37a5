import {
  Anchor,
  anchorCrew,
  Claw,
  Drag,
  forgetLocations,
  give,
  locationsOf,
  lowerAnchor,
  raiseAnchor,
  rememberLocation,
  startLowering,
  stow,
  unloadWinch,
  unstow,
  Winch,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, anchoredBoat, crewedBoat, field, listen, OK, on, reloaded, until } from "./scenes.ts";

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

describe("a winch", () => {
  function salvor(hooks = {}) {
    const build = (entity) => [entity.add(Winch), entity.add(Claw)];
    const crane = { name: "crane", hooks: [Winch.hooks(hooks)], build };
    const scene = crewedBoat({ plugins: [{ name: "cranes", prefabs: [crane] }] });
    return { ...scene, winch: scene.fit("crane", 2, 0), chest: scene.fit("sunken_chest", 3, 0) };
  }

  function loaded(hooks) {
    const scene = salvor(hooks);
    const { world, sailor, winch } = scene;
    expect(world.act(sailor, "use_winch", on(winch))).toEqual(OK);
    until(world, () => field(winch, "winchLoad") && winch.get(Winch).line === 0);
    return scene;
  }

  test("of a game's own can have the claw, with its own depth and way of unloading", () => {
    const lines = [];
    const { world, sailor, winch, chest } = loaded({
      depth: () => 1,
      onFullyLowered: (crane) => lines.push([crane.get(Winch).line, crane.held.length]),
      onUnload: (crane) => unstow(crane.held[0], ASHORE),
    });
    expect(world.act(sailor, "unload_winch", on(winch))).toEqual(OK);
    expect([lines, chest.position, winch.hasTag("winch_ready")]).toEqual([[[1, 1]], ASHORE, true]);
  });

  test("names itself when its depth hook gives no depth", () => {
    const { world, winch } = salvor({ depth: () => Number.NaN });
    startLowering(winch);
    expect(() => world.step()).toThrow(/depth hook of crane \d+ gave NaN/);
  });

  test.each([
    ["given to a player", ({ sailor, chest }) => give(sailor, chest)],
    ["put ashore", ({ chest }) => unstow(chest, ASHORE)],
    ["stowed in nothing", ({ chest }) => stow(chest)],
    ["removed", ({ world, chest }) => world.remove(chest)],
  ])("is ready again when its load is %s", (_, take) => {
    const scene = loaded();
    const { world, winch } = scene;
    take(scene);
    world.step();
    expect([winch.held, field(winch, "winchLoad"), winch.hasTag("winch_ready")]).toEqual([
      [],
      undefined,
      true,
    ]);
  });

  test("stops dragging when its catch is taken on the bottom", () => {
    const { world, sailor, winch, chest } = salvor({ depth: () => 1 });
    startLowering(winch);
    until(world, () => winch.has(Drag));
    give(sailor, chest);
    world.step();
    expect(winch.has(Drag)).toBe(false);
  });

  test("runs when its motion is edited, and is ready only while its line is in", () => {
    const { world, winch, chest } = salvor({ depth: () => 1 });
    world.run({ ticks: 2 });
    const after = (change) => {
      change();
      world.step();
      return winch.hasTag("winch_ready");
    };
    expect(after(() => winch.removeTag("winch_ready"))).toBe(true);
    expect(after(() => Object.assign(winch.edit(Winch), { line: 0.5 }))).toBe(false);
    expect(after(() => winch.addTag("winch_ready"))).toBe(false);
    winch.edit(Winch).motion = "lowering";
    expect(until(world, () => chest.holder === winch)).toBe(8);
  });

  test("refuses a library call as it does the action", () => {
    const { world, winch } = salvor({ depth: () => 1 });
    expect([unloadWinch(winch), startLowering(world.spawn("winch", ASHORE))]).toEqual([
      "empty",
      "not_aboard",
    ]);
    startLowering(winch);
    until(world, () => winch.held.length > 0);
    const heard = listen(world);
    expect([unloadWinch(winch), startLowering(winch)]).toEqual(["in_transit", "not_ready"]);
    expect(heard("start_lowering_winch")).toEqual([]);
    winch.addTag("burnt");
    expect(startLowering(winch)).toBe("burnt");
  });
});

test("all that an entity remembers can be listed, and forgotten at once", () => {
  const { boat, sailor } = crewedBoat();
  rememberLocation(sailor, "home", ASHORE);
  rememberLocation(sailor, "bow", { x: 103, z: 0 });
  boat.teleport({ x: 200, z: 0 });
  expect(Object.fromEntries(locationsOf(sailor))).toEqual({ home: ASHORE, bow: { x: 203, z: 0 } });
  forgetLocations(sailor);
  expect(locationsOf(sailor).size).toBe(0);
});
