import { Oar, pushBoat, velocityOf } from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, crewedBoat, equip, field, listen, OK, refused, speedOf, until } from "../../scenes.ts";

const EAST = { x: 1000, z: 0 };

test.each([
  ["oar", 0.3, 499],
  ["driftwood_oar", 0.5, 399],
  ["monkey_oar", 0.6, 499],
  ["malbatross_oar", 0.8, 1499],
])("a stroke of the %s lands after 8 ticks and adds %d u/s", (item, force, uses) => {
  const { world, boat, sailor } = crewedBoat({ tuning: { player: { kit: {} } } });
  const oar = equip(sailor, item);
  const heard = listen(world);
  expect(world.act(sailor, "row", { ...EAST, item })).toEqual(OK);
  expect([sailor.hasTag("rowing"), field(sailor, "hand"), heard("rowed").length]).toEqual([true, item, 1]);
  expect(until(world, () => speedOf(boat) > 0)).toBe(8);
  expect(velocityOf(boat).x).toBeCloseTo(force - 0.2 / 30, 4);
  expect(field(oar, "uses")).toBe(uses);
});

test("rowing again within 13 ticks fails, wears the oar and splashes those within 2 u", () => {
  const { world, boat, sailor, board } = crewedBoat();
  const [near, far] = [board(1.9, 0), board(2.1, 0)];
  const heard = listen(world);
  world.act(sailor, "row", EAST);
  world.run({ ticks: 11 });
  expect(world.act(sailor, "row", EAST)).toEqual(refused("too_early"));
  expect([sailor, near, far].map((each) => field(each, "wetness"))).toEqual([9, 9, undefined]);
  expect([field(sailor.held[0], "uses"), heard("row_failed").length]).toEqual([474, 1]);
  expect(speedOf(boat)).toBeLessThan(0.3);
  expect(world.act(sailor, "row", EAST)).toEqual(OK);
});

test("quirk: a slanting stroke is split along and across the course", () => {
  const { world, boat, sailor } = crewedBoat();
  pushBoat(boat, { x: 4, z: 0 });
  world.act(sailor, "row", { x: 1e6, z: 1e6 * Math.sqrt(3) });
  world.run({ ticks: 8 });
  expect(velocityOf(boat).z).toBeCloseTo(0.15, 2);
});

test("an anchor does not weaken a stroke, and a master crewman wears an oar half as fast", () => {
  const { world, boat, fit, board } = crewedBoat();
  fit("anchor", 1, 0, { lowered: true });
  const master = board(0, 0, "master_crewman");
  world.act(master, "row", EAST);
  world.run({ ticks: 8 });
  expect(speedOf(boat)).toBeGreaterThan(0.28);
  expect(master.held[0].get(Oar).uses).toBe(499.5);
});

test("an oar breaks at its last use", () => {
  const { world, sailor } = crewedBoat({ tuning: { rowing: { basic: { uses: 1 } } } });
  world.act(sailor, "row", EAST);
  world.run({ seconds: 1 });
  expect(field(sailor, "hand")).toBeUndefined();
  expect(world.act(sailor, "row", EAST)).toEqual(refused("missing_item"));
});

test("a stroke needs a point off the deck, and is lost if the rower leaves", () => {
  const { world, boat, sailor } = crewedBoat();
  expect(world.act(sailor, "row", { x: boat.x + 3, z: 0 })).toEqual(refused("on_deck"));
  world.act(sailor, "row", EAST);
  sailor.teleport(ASHORE);
  world.run({ ticks: 10 });
  expect(speedOf(boat)).toBe(0);
});
