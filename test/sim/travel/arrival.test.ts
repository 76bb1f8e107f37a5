import {
  carried,
  contactOf,
  countCarried,
  createWorld,
  defineComponent,
  definePlugin,
  definePrefab,
  distance,
  encodeTiles,
  Player,
  pushBoat,
  shoreContact,
  stateOf,
  velocityOf,
  z,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import { whyNotArrive } from "../../../server/sim/travel/index.ts";
import { supervised } from "../../support/supervised.ts";
import {
  ASHORE,
  all,
  ashore,
  coast,
  crewedBoat,
  equip,
  healthOf,
  isAshore,
  listen,
  playerAt,
  speedOf,
} from "../scenes.ts";
import { deliver, elsewhere, expectSound, log, sail, send, twinIn } from "./scenes.ts";

const AT = { x: 300, z: 300 };

/** A world of 64 u a side that is all land, but for a pond if one is asked for. */
function inland(pond = false) {
  const kindAt = (column, row) => (pond && column < 5 && row < 5 ? "basic" : "land");
  const bounds = { minX: 0, minZ: 0, maxX: 64, maxZ: 64 };
  const terrain = {
    bounds,
    origin: { x: 0, z: 0 },
    columns: 16,
    rows: 16,
    tiles: encodeTiles(16, 16, kindAt),
    outside: "basic",
  };
  return createWorld({ name: "far", map: { terrain, spawnPoints: [{ x: 50, z: 50 }], objects: [] } });
}

describe("a boat", () => {
  test.each([
    ["a spawn point", undefined, ASHORE],
    ["a point on land", { x: -2, z: 5 }, { x: -2, z: 5 }],
    ["a rock", "rock", AT],
    ["another boat", "other", { x: 100, z: 100 }],
  ])("that is sent to %s arrives in open water near it", (_, at, near) => {
    const { boat } = crewedBoat({ prefab: "galleon" });
    const far = elsewhere();
    const others = [
      far.spawn("sea_stack", { ...AT, properties: { name: "rock", radius: 6 } }),
      far.spawn("boat", { x: 100, z: 100, properties: { name: "other" } }),
    ];
    const heard = listen(far);
    const arrived = sail(boat, far, at);
    expect(distance(arrived, near)).toBeLessThan(40);
    expect(far.terrain.isLand(arrived)).toBe(false);
    expect([shoreContact(far.terrain, arrived), ...others.map((each) => contactOf(arrived, each))]).toEqual(
      Array(3).fill(undefined),
    );
    expect(others[1].position).toEqual({ x: 100, z: 100 });
    far.run({ seconds: 1 });
    expect([...heard("on_collide"), ...heard("grounded")]).toEqual([]);
  });

  test("keeps its velocity in a world with other tuning, which still loads", () => {
    const { world, boat } = crewedBoat();
    pushBoat(boat, { x: 0, z: 8 });
    world.step();
    const [velocity, health] = [velocityOf(boat), healthOf(boat)];
    const tuning = { boat: { speedCap: 2 }, player: { slots: 1, kit: {}, health: 5 }, depth: { basic: 1 } };
    const far = elsewhere({ tuning });
    const arrived = sail(boat, far, AT);
    expect([velocityOf(arrived), healthOf(arrived)]).toEqual([velocity, health]);
    expectSound(far, { tuning });
    expect(speedOf(arrived)).toBeGreaterThan(0);
  });

  test("finds a pond far from a spawn point", () => {
    const arrived = sail(crewedBoat().boat, inland(true));
    expect(Math.max(arrived.x, arrived.z)).toBeLessThan(20);
  });
});

describe("a walker or an item", () => {
  test.each(["deckhand", "oar", "sunken_chest"])(
    "a %s that is sent to the open sea arrives ashore",
    (prefab) => {
      const far = elsewhere();
      expect(isAshore(sail(ashore(prefab).thing, far, AT))).toBe(true);
    },
  );

  test("arrives on a deck that has room, and ashore if it has none", () => {
    const { player, beside } = ashore("stool");
    const second = beside();
    const far = elsewhere();
    const boat = far.spawn("boat", { ...AT, properties: { name: "ferry", capacity: 1 } });
    expect(sail(player, far, "ferry").platform).toBe(boat);
    expect(isAshore(sail(second, far, "ferry"))).toBe(true);
  });
});

test.each([
  ["deck", [], ASHORE],
  ["stool", ["flying"], AT],
  ["otter", [], AT],
])("a %s with the tags %j needs no footing, and arrives exactly where it is sent", (prefab, tags, at) => {
  const thing = coast().spawn(prefab, { x: -30, z: 20, properties: { tags } });
  const arrived = sail(thing, elsewhere(), at);
  expect([arrived.position, velocityOf(arrived)]).toEqual([at, { x: 0, z: 0 }]);
});

describe("whyNotArrive", () => {
  const Cargo = defineComponent({ name: "cargo", data: z.object({ tons: z.int().default(1) }) });
  const trading = (components = [Cargo], prefabs = [definePrefab({ name: "crate", build() {} })]) => ({
    plugins: [definePlugin({ name: "trade", components, prefabs })],
  });
  const withSchema = (data) => trading([defineComponent({ name: "cargo", data })]);
  function laden(at?) {
    const { boat, fit } = crewedBoat(trading());
    boat.add(Cargo, { tons: 50 });
    fit("crate");
    return send(boat, { at });
  }

  test.each([
    ["no_such_entity", /no entity is named "west"/, "west", () => elsewhere(trading())],
    ["out_of_bounds", /\(9000, 0\) is beyond/, { x: 9000, z: 0 }, () => elsewhere(trading())],
    [
      "entity_limit",
      /holds 7 of 8/,
      AT,
      () => elsewhere({ ...trading(), tuning: { limits: { entities: 8 } } }),
    ],
    ["incompatible", /no plugin has the component "cargo"/, AT, () => elsewhere(trading([]))],
    ["incompatible", /no plugin has the prefab "crate"/, AT, () => elsewhere(trading([Cargo], []))],
    [
      "incompatible",
      /"cargo" in the plugin "trade" refuses .* tons/,
      AT,
      () => elsewhere(withSchema(z.object({ tons: z.int().max(9).default(1) }))),
    ],
  ])("gives %s, %s, and the command lands the ship all the same", (reason, detail, at, make) => {
    const [parcel, far] = [laden(at), make()];
    const [hash, json] = [far.hash(), JSON.stringify(parcel)];
    expect(whyNotArrive(far, parcel)).toEqual({ reason, detail: expect.stringMatching(detail) });
    expect(far.hash()).toBe(hash);

    const { entity, warnings = [] } = log(far, { type: "arrive", from: "harbour", parcel });
    expect(warnings.length > 0).toBe(reason === "incompatible");
    expect(entity.ridersWith("player")).toHaveLength(1);
    expect(far.terrain.isLand(entity)).toBe(false);
    if (detail.source.includes("refuses")) expect(stateOf(entity).components.cargo).toEqual({ tons: 1 });
    expect(JSON.stringify(parcel)).toBe(json);
    expectSound(far, { plugins: far.registry.plugins.slice(-1), tuning: far.tuning });
  });

  test("gives no_room where there is no water, and the crew survives being put there", () => {
    const { boat, sailor } = crewedBoat();
    const [parcel, far] = [send(boat), inland()];
    expect(whyNotArrive(far, parcel)?.reason).toBe("no_room");
    deliver(far, parcel);
    far.run({ seconds: 10 });
    expect(isAshore(twinIn(far, sailor))).toBe(true);
  });

  test("gives incompatible for a schema that throws, which a server reports", () => {
    const far = elsewhere(withSchema(z.object({ tons: z.int().refine((tons) => tons.nothing.there) })));
    const { faults } = supervised(far);
    expect(whyNotArrive(far, laden())?.reason).toBe("incompatible");
    expect(faults[0].task.name).toBe('data of the component "cargo" in the plugin "trade"');
  });

  test("does not take a player's name for a place", () => {
    const far = elsewhere();
    far.join("west");
    expect(whyNotArrive(far, send(crewedBoat().boat, { at: "west" }))?.reason).toBe("no_such_entity");
  });

  test("allows a sound parcel", () => {
    expect(whyNotArrive(elsewhere(trading()), laden())).toBeUndefined();
  });

  test("a crew whose ship this world cannot build is put ashore", () => {
    const { boat, sailor } = crewedBoat();
    const far = elsewhere({ without: ["boats"] });
    deliver(far, send(boat));
    expect(isAshore(twinIn(far, sailor))).toBe(true);
    expectSound(far, { without: ["boats"] });
  });
});

describe("an account that has a character in the destination", () => {
  const Purse = defineComponent({
    name: "purse",
    data: z.object({ coins: z.int() }),
    on: {
      traveller_merging(player, { previous }) {
        player.edit(Purse).coins += previous.get(Purse).coins;
      },
    },
  });
  const rules = {
    plugins: [definePlugin({ name: "purses", components: [Purse] })],
    tuning: { player: { slots: 3, kit: {} } },
  };

  test.each([
    [true, true],
    [true, false],
    [false, true],
    [false, false],
  ])(
    "keeps one, and all that both had (traveller playing: %s, the other: %s)",
    (travellerPlays, otherPlays) => {
      const { world, boat, sailor } = crewedBoat(rules);
      const far = elsewhere(rules);
      const previous = far.join(sailor.name);
      for (const [player, coins] of [
        [sailor, 5],
        [previous, 7],
      ]) {
        player.add(Purse, { coins });
        for (const prefab of ["oar", "hammer"]) equip(player, prefab);
        equip(player, "boards", { count: coins });
      }
      if (!travellerPlays) world.leave(sailor);
      if (!otherPlays) far.leave(previous);

      const arrived = sail(boat, far, AT);
      far.skipTime(1e6);
      far.run({ ticks: 5 });

      const [traveller, ...more] = far.entitiesWith(Player);
      expect([more, previous.removed, traveller.get(Purse).coins]).toEqual([[], true, 12]);
      expect([carried(traveller).length, countCarried(traveller, "boards")]).toEqual([3, 12]);
      expect(arrived.ridersWith("item").map(({ prefab }) => prefab)).toEqual(["oar", "hammer"]);
      expect(far.join(sailor.name).platform).toBe(arrived);
      expectSound(far, rules);
    },
  );

  test("what does not fit lies ashore beside a walker, and is not cleared away as litter", () => {
    const options = { tuning: { player: { slots: 1, kit: { oar: 1 } } } };
    const walker = playerAt(coast(options), ASHORE);
    const far = elsewhere(options);
    far.join(walker.name);
    const arrived = sail(walker, far);
    const spare = all(far, "oar").find(({ inLimbo }) => !inLimbo);
    expect(distance(spare, arrived)).toBeLessThan(1);
    far.leave(arrived);
    far.skipTime(1e6);
    far.run({ ticks: 5 });
    expect([spare.removed, isAshore(spare)]).toEqual([false, true]);
  });
});
