import { expect, test } from "vitest";
import { createWorld, transfer } from "../../server/sim/index.ts";
import { leftOf, log } from "../sim/travel/scenes.ts";
import { SOAK } from "../support/soak.ts";
import { COVE } from "./arena.ts";
import { chaosPlugin } from "./plugin.ts";
import { runPluginWorld } from "./plugin-world.ts";
import { reload } from "./reload.ts";
import { RULES, Tally } from "./run.ts";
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

test("whatever a plugin has made of a world can travel, come back and be taken out, and still loads", () => {
  let parcels = 0;
  for (let seed = 1; seed < (SOAK ? 160 : 8); seed += 2) {
    const world = runPluginWorld(seed, 400);
    const far = createWorld({ ...RULES, plugins: [...RULES.plugins, chaosPlugin], name: "far", map: COVE });
    const before = reload(world);
    for (const entity of [...world.entities.values()]) transfer(entity, { to: "far" });
    for (const parcel of world.travel.outbox) {
      const left = { type: "left", ...leftOf(parcel) };
      const arrive = { type: "arrive", from: world.name, parcel };
      for (const each of [world, before]) log(each, left);
      expect(log(far, arrive).warnings, `seed ${seed}`).toBeUndefined();
      expect(log(world, { ...arrive, failure: { to: "far", reason: "refused" } }).warnings).toBeUndefined();
      parcels++;
    }
    for (const each of [world, far, before]) reload(each);
  }
  expect(parcels).toBeGreaterThan(30);
});
