import { expect, test } from "vitest";
import { SOAK } from "../support/soak.ts";
import { Tally } from "./run.ts";
import { runTravelWorlds } from "./travel-worlds.ts";

test("there is exactly one copy of all that travels, through returns and rollbacks", () => {
  const tally = new Tally();
  let travellers = 0;
  for (let seed = 1; seed <= (SOAK ? 20 : 2); seed++)
    travellers += runTravelWorlds(seed, 1500, { tally }).travellers;
  expect(travellers).toBeGreaterThan(100);
  expect([...tally.events.keys()]).toEqual(
    expect.arrayContaining([
      "delivered",
      "rolled back",
      "sent back: world_full",
      "sent back: no_such_entity",
    ]),
  );
});

test("a seed plays the same every time", () => {
  const hashes = () => runTravelWorlds(3, 200).worlds.map((world) => world.hash());
  expect(hashes()).toEqual(hashes());
});

test("a second copy is noticed", () => {
  const tamper = (entry) => (entry.type === "left" ? { ...entry, travellers: [], accounts: [] } : entry);
  expect(() => runTravelWorlds(1, 1500, { tamper })).toThrow(/ is in .* and in .*\n.* --only travel$/);
});

test("a lost traveller is noticed", () => {
  const tamper = (entry) => (entry.parcel ? { ...entry, parcel: { ...entry.parcel, entities: [] } } : entry);
  expect(() => runTravelWorlds(1, 1500, { tamper })).toThrow(/ is nowhere/);
});
