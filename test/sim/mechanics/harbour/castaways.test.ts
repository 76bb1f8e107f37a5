import { bearing, createWorld, distance, ignite, loadWorld, polar } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { all, coast, isAshore, OK, on, playerAt, reloaded, until } from "../../scenes.ts";
import { BEACH, quay } from "./scenes.ts";

describe("nobody is marooned", () => {
  const nearest = (player, prefab) =>
    all(player.world, prefab)
      .filter((each) => !each.inLimbo)
      .sort((a, b) => distance(a.position, player.position) - distance(b.position, player.position))[0];

  /** Whether the player can walk to a raft's berth: the harbour's, or one on the island where it stands. */
  function hasRaft({ world, position }) {
    const reached = new Map();
    const key = ({ x, z }) => `${Math.floor(x / 4)},${Math.floor(z / 4)}`;
    reached.set(key(position), position);
    for (const tile of reached.values()) {
      for (const next of [0, 1, 2, 3].map((side) => polar(tile, (side * Math.PI) / 2, 4)))
        if (world.terrain.isLand(next) && !reached.has(key(next))) reached.set(key(next), next);
    }
    const beside = (raft) =>
      [0, 1, 2, 3].some((side) => reached.has(key(polar(raft, (side * Math.PI) / 2, 3.5))));
    return all(world, "raft").some(beside);
  }

  const openWater = (world, count) =>
    Array.from({ length: 3 * count }, (_, at) => polar({ x: 0, z: 0 }, at * 2.4, 60 + ((at * 37) % 240)))
      .filter((point) => world.depthAt(point) > 2)
      .slice(0, count);

  test.each([1, 2])(
    "wherever a boat sinks on the archipelago of seed %d, under a player or an absent one",
    (seed) => {
      const world = createWorld({ seed });
      const players = openWater(world, 40).map((point, at) => {
        const boat = world.spawn("boat", point);
        const player = world.join(`sailor ${at}`);
        player.teleport(boat.position);
        if (at % 4 === 0) world.leave(player);
        world.remove(boat);
        return player;
      });
      world.run({ seconds: 4 });
      for (const at of players.keys()) world.join(`sailor ${at}`);
      expect(
        players.filter((player) => distance(player.position, { x: 0, z: 0 }) > 60).length,
      ).toBeGreaterThan(20);
      expect(players.filter((player) => !isAshore(player) || !hasRaft(player))).toEqual([]);
      const berths = all(world, "berth").length;
      world.run({ seconds: 6 });
      expect(all(world, "berth")).toHaveLength(berths);
    },
  );

  test("a castaway with nothing takes the island's oar and raft, and rows away", () => {
    const world = createWorld({ tuning: { player: { kit: {} } } });
    const ana = playerAt(world, polar(all(world, "bench").at(-1), 0, 3));
    const [oar, raft] = [nearest(ana, "oar"), nearest(ana, "raft")];
    ana.teleport(oar.position);
    expect(world.act(ana, "pick_up", on(oar))).toEqual(OK);
    const [mooring, seaward] = [raft.position, bearing(ana, raft)];
    world.move(ana, Math.cos(seaward), Math.sin(seaward));
    until(world, () => ana.platform === raft, 90);
    world.move(ana, 0, 0);
    until(
      world,
      () => {
        if (!ana.hasTag("rowing")) world.act(ana, "row", polar(raft, seaward, 20));
        return distance(raft, mooring) > 5;
      },
      600,
    );
  });

  test("not in a world whose save has a castaway and no landing", () => {
    const old = createWorld({ tuning: { harbour: { landings: false } } });
    const stranded = playerAt(old, polar(all(old, "bench").at(-1), 0, 3));
    expect(hasRaft(stranded)).toBe(false);
    // Released saves lack what a berth has learnt of its stock.
    const world = loadWorld(old.save().replaceAll(/,"fittings":\[.*?\],"boats":\w+/g, ""));
    world.run({ seconds: 5 });
    expect(hasRaft(world.entity(stranded.id))).toBe(true);
  });

  test("and a world with no berth for a boat gets none", () => {
    const world = coast();
    world.spawn("berth", { ...BEACH, properties: { supplies: "oar" } });
    playerAt(world, BEACH);
    world.run({ seconds: 5 });
    expect(all(world, "berth")).toHaveLength(1);
  });
});

describe("nobody is left adrift", () => {
  function adrift(prefab = "raft", { world } = quay()) {
    const boat = world.spawn(prefab, { x: 100, z: 0 });
    const castaway = playerAt(world, { x: 99, z: 1 });
    const oarsOf = (player) => player.held.filter((item) => item.prefab.endsWith("oar"));
    world.remove(oarsOf(castaway)[0]);
    const oarsAfterWait = () => {
      world.run({ seconds: 120 });
      return oarsOf(castaway).length;
    };
    return { world, boat, castaway, oarsAfterWait };
  }

  test("an oar comes within two minutes, and it rows", () => {
    const { world, boat, castaway, oarsAfterWait } = adrift();
    expect(oarsAfterWait()).toBe(1);
    expect(world.act(castaway, "row", { x: 0, z: 0 })).toEqual(OK);
    world.run({ seconds: 1 });
    expect(boat.x).toBeLessThan(99.9);
  });

  test("it takes the place of the last, so none can be hoarded, also across a load", () => {
    const { world, castaway, oarsAfterWait } = adrift();
    oarsAfterWait();
    world.act(castaway, "drop", { item: "driftwood_oar" });
    expect(oarsAfterWait()).toBe(0);
    all(world, "driftwood_oar")[0].teleport(BEACH);
    const [loaded] = reloaded(world);
    loaded.run({ seconds: 120 });
    expect(all(loaded, "driftwood_oar").map(({ holder }) => holder?.id)).toEqual([castaway.id]);
  });

  test.each([
    ["a sound rig", 0, () => {}],
    ["a burnt mast", 1, (part) => ignite(part("mast"))],
    ["a burnt wheel", 1, (part) => ignite(part("steering_wheel"))],
    [
      "an idle mate who has the wheel and an oar",
      1,
      (part, world) =>
        world.act(playerAt(world, part("steering_wheel").position), "take_wheel", on(part("steering_wheel"))),
    ],
  ])("a sloop with %s gets %i", (_, oars, spoil) => {
    const { world, boat, oarsAfterWait } = adrift("sloop");
    spoil((prefab) => boat.riders.find((rider) => rider.prefab === prefab), world);
    expect(oarsAfterWait()).toBe(oars);
  });

  test("but only in a world with a harbour that allows it", () => {
    expect(adrift("raft", { world: coast() }).oarsAfterWait()).toBe(0);
    expect(adrift("raft", quay("sloop", { harbour: { driftwoodSeconds: 0 } })).oarsAfterWait()).toBe(0);
  });
});
