import { ignite, Sail } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { crewedBoat, field, OK, on, refused, speedOf, together, until } from "../../scenes.ts";

function rigged(prefab, open) {
  const scene = crewedBoat();
  return { ...scene, mast: scene.fit(prefab, 1, 0, { open }) };
}

test("a basic sail falls open by itself, at 8 of its 4.5 units a second", () => {
  const { world, boat, sailor, mast } = rigged("mast", false);
  expect(world.act(sailor, "close_sail", on(mast))).toEqual(refused("already_done"));
  expect(world.act(sailor, "open_sail", on(mast))).toEqual(OK);
  expect(world.act(sailor, "open_sail", on(mast))).toEqual(refused("in_transit"));
  expect(mast.tags).toContain("sail_transitioning");
  expect(until(world, () => mast.hasTag("sail_open"))).toBe(16);
  expect(sailor.occupying).toBeUndefined();
  expect(speedOf(boat)).toBeGreaterThan(0);
});

test.each([
  [1, 129],
  [2, 65],
])("%d haulers close it in %d ticks, snapping at 95%, and are then free", (crew, ticks) => {
  const { world, board, mast } = rigged("mast", true);
  const haulers = Array.from({ length: crew }, () => board());
  together(world, ...haulers.map((hauler) => [hauler, "close_sail", on(mast)]));
  expect(until(world, () => mast.hasTag("sail_closed"))).toBe(ticks);
  expect(mast.occupants).toEqual([]);
});

test("with no hauler it falls open again", () => {
  const { world, sailor, mast } = rigged("mast", true);
  world.act(sailor, "close_sail", on(mast));
  world.run({ seconds: 2 });
  expect(field(mast, "openness")).toBe(0.56);
  world.move(sailor, -1, 0);
  world.run({ ticks: 8 });
  expect(mast.tags).toContain("sail_open");
});

test.each([
  [[], 10],
  [["expert_sailor"], 18],
  [["master_crewman"], 20],
])("a heave with the skills %j hauls %d units a second", (skills, rate) => {
  const { world, board, mast } = rigged("mast", true);
  const hauler = board(0, 0, ...skills);
  together(world, [hauler, "close_sail", on(mast)], [hauler, "heave"]);
  world.run({ ticks: 3 });
  expect(hauler.tags).toContain("heaving");
  expect(field(mast, "openness")).toBeCloseTo(1 - rate / 45, 2);
});

test("a heave lasts 8 ticks, and the next must wait", () => {
  const { world, sailor, mast } = rigged("mast", true);
  together(world, [sailor, "close_sail", on(mast)], [sailor, "heave"]);
  world.run({ ticks: 9 });
  expect(sailor.tags).not.toContain("heaving");
  expect(field(mast, "openness")).toBeCloseTo(1 - 81 / 135, 2);
  expect(world.act(sailor, "heave")).toEqual(refused("too_early"));
  world.run({ ticks: 13 });
  expect(world.act(sailor, "heave")).toEqual(OK);
});

test("a malbatross sail is hauled open, and falls shut", () => {
  const { world, sailor, mast } = rigged("malbatross_mast", false);
  world.act(sailor, "open_sail", on(mast));
  expect(until(world, () => mast.hasTag("sail_open"))).toBe(129);
  world.act(sailor, "close_sail", on(mast));
  expect(until(world, () => mast.hasTag("sail_closed"))).toBe(17);
});

test("a mast is worked from within 1.25 u", () => {
  const { world, board, mast } = rigged("mast", false);
  expect(world.act(board(-0.3, 0), "open_sail", on(mast))).toEqual(refused("out_of_reach"));
});

test("a mast burns for 30 s, and never pulls again", () => {
  const { world, sailor, mast } = rigged("mast", true);
  ignite(mast);
  expect(until(world, () => mast.hasTag("sail_closed"))).toBe(900);
  expect(world.act(sailor, "open_sail", on(mast))).toEqual(refused("burnt"));
});

test("letting go of a rope does not cut the rest between heaves short", () => {
  const { world, sailor, fit } = crewedBoat();
  const mast = fit("mast", 1, 0, { open: true });
  for (const [action, args] of [["close_sail", on(mast)], ["heave"], ["release"], ["close_sail", on(mast)]])
    expect(world.act(sailor, action, args)).toEqual(OK);
  world.run({ ticks: 20 });
  expect([world.act(sailor, "heave"), world.act(sailor, "heave")]).toEqual([refused("too_early"), OK]);
});

describe("an edit", () => {
  test("of a sail's openness holds until someone works the sail", () => {
    const { world, sailor, fit } = crewedBoat();
    const mast = fit("mast");
    mast.edit(Sail).openness = 0.3;
    world.run({ seconds: 1 });
    expect([field(mast, "openness"), mast.hasTag("sail_transitioning")]).toEqual([0.3, true]);
    expect(world.act(sailor, "open_sail", on(mast))).toEqual(OK);
    world.run({ seconds: 1 });
    expect(mast.tags).toContain("sail_open");
  });
});
