import { Anchor, anchorDepth, Drag, ignite, pushBoat, raiseAnchor } from "keelson/sim";
import { expect, test } from "vitest";
import {
  ASHORE,
  anchoredBoat,
  ashore,
  crewedBoat,
  equip,
  field,
  listen,
  OK,
  on,
  refused,
  speedOf,
  together,
  until,
} from "../../scenes.ts";

test.each([
  ["shallow", 2],
  ["basic", 6],
  ["deep", 8],
  ["very_deep", 10],
])("over %s water it falls %d units at 3 a second", (far, depth) => {
  const { world, sailor, fit } = crewedBoat({ far });
  const anchor = fit("anchor");
  expect(world.act(sailor, "lower_anchor", on(anchor))).toEqual(OK);
  expect(until(world, () => anchor.hasTag("anchor_lowered"))).toBe(depth * 10);
  expect([field(anchor, "anchorLine"), field(anchor, "anchorDepth")]).toEqual([depth, depth]);
  expect(world.act(sailor, "lower_anchor", on(anchor))).toEqual(refused("already_done"));
});

test("off a boat its depth is 0.1", () => {
  expect(anchorDepth(ashore("anchor").thing)).toBe(0.1);
});

test("quirk: anchor_raised means not biting, so it comes with the first pull", () => {
  const { world, sailor, anchor } = anchoredBoat();
  world.act(sailor, "raise_anchor", on(anchor));
  expect([...anchor.tags].filter((tag) => tag.startsWith("anchor")).sort()).toEqual([
    "anchor_raised",
    "anchor_transitioning",
  ]);
  expect([anchor.has(Drag), field(anchor, "anchorLine")]).toEqual([false, 6]);
});

test.each([
  [[[]], 180],
  [[[], []], 90],
  [[["expert_sailor"]], 90],
  [[["master_crewman"], []], 60],
  [[["expert_sailor", "master_crewman"]], 45],
])("raisers with the skills %j take %d ticks", (crew, ticks) => {
  const { world, anchor, board } = anchoredBoat();
  const raisers = crew.map((skills) => board(0, 0, ...skills));
  const heard = listen(world);
  together(world, ...raisers.map((raiser) => [raiser, "raise_anchor", on(anchor)]));
  expect(until(world, () => heard("anchor_raised").length > 0)).toBe(ticks);
  expect(heard("stopraisinganchor").map(({ entity }) => entity)).toEqual(raisers);
  expect(world.act(raisers[0], "raise_anchor", on(anchor))).toEqual(refused("already_done"));
});

test("it falls again when its last raiser leaves", () => {
  const { world, anchor, sailor } = anchoredBoat();
  world.act(sailor, "raise_anchor", on(anchor));
  world.run({ seconds: 2 });
  world.remove(sailor);
  world.run({ seconds: 1 });
  expect(anchor.tags).toContain("anchor_lowered");
});

test("the same raiser twice counts once, and leaves nothing behind", () => {
  const { world, anchor, sailor } = anchoredBoat();
  raiseAnchor(anchor, sailor);
  raiseAnchor(anchor, sailor);
  world.run({ seconds: 2 });
  expect(anchor.get(Anchor).line).toBeCloseTo(4);
  world.act(sailor, "release");
  world.run({ seconds: 1 });
  expect(anchor.get(Anchor).line).toBe(6);
});

test.each([
  ["removed", ({ world, anchor }) => world.remove(anchor)],
  ["carried off", ({ anchor }) => anchor.teleport(ASHORE)],
  ["stripped of its ability", ({ anchor }) => anchor.drop(Anchor)],
  ["burnt", ({ anchor }) => ignite(anchor)],
])("a biting anchor that is %s stops dragging", (_, lose) => {
  const scene = anchoredBoat();
  const { world, boat, fit } = scene;
  fit("mast", -2, 0, { open: true });
  world.run({ seconds: 5 });
  expect(speedOf(boat)).toBeLessThanOrEqual(2.5 * 0.15);
  lose(scene);
  world.run({ seconds: 30 });
  expect(speedOf(boat)).toBeCloseTo(2.5);
});

test("dragged into deeper water it falls again", () => {
  const { world, boat, anchor } = anchoredBoat({ near: "shallow", far: "deep", at: { x: 38, z: 0 } });
  world.run({ seconds: 1 });
  pushBoat(boat, { x: 4, z: 0 });
  until(world, () => anchor.hasTag("anchor_transitioning"));
  expect(anchor.has(Drag)).toBe(false);
  expect(until(world, () => anchor.has(Drag))).toBe(60);
});

test("burnt after 20 s, it drops its raisers and never works again", () => {
  const { world, anchor, sailor } = anchoredBoat();
  ignite(anchor);
  world.run({ seconds: 19 });
  world.act(sailor, "raise_anchor", on(anchor));
  world.run({ seconds: 1 });
  expect(sailor.occupying).toBeUndefined();
  for (const action of ["raise_anchor", "lower_anchor"])
    expect(world.act(sailor, action, on(anchor))).toEqual(refused("burnt"));
});

test("hammering it down holes the deck", () => {
  const { world, boat, anchor, sailor } = anchoredBoat();
  equip(sailor, "hammer");
  for (let blow = 0; blow < 3; blow++) expect(world.act(sailor, "hammer", on(anchor))).toEqual(OK);
  expect(anchor.removed).toBe(true);
  expect(boat.riders.map((rider) => field(rider, "leak"))).toContain("med_leak");
});
