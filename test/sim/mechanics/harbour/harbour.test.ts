import {
  bearing,
  createWorld,
  distance,
  ignite,
  leakState,
  setHealth,
  TILE_U,
  velocityOf,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  all,
  coast,
  field,
  isAshore,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  speedOf,
  until,
} from "../../scenes.ts";

const SEEDS = [1, 2, 3, 42, 2 ** 31];

/** A player who gets about only as a client can: by holding directions and trying actions. */
function visitor(seed) {
  const world = createWorld({ seed });
  const me = world.join("ana");
  const nearest = (prefab) =>
    all(world, prefab)
      .filter((each) => !each.inLimbo)
      .sort((a, b) => distance(a.position, me.position) - distance(b.position, me.position))[0];
  const goTo = (point, within = 1) => {
    until(world, () => {
      const goal = point.position ?? point;
      // A little to one side, so that it slides round what is dead ahead.
      const angle = bearing(me.position, goal) + 0.1;
      world.move(me, Math.cos(angle), Math.sin(angle));
      return distance(me.position, goal) <= within && !me.hasTag("hopping") && !me.occupying;
    });
    world.move(me, 0, 0);
  };
  const act = (action, args) => expect([action, world.act(me, action, args)]).toEqual([action, OK]);
  const use = (action, prefab, within = 1.2) => {
    const target = nearest(prefab);
    goTo(target, within);
    act(action, on(target));
    return target;
  };
  return { world, me, nearest, goTo, act, use };
}

describe.each(SEEDS)("from the harbour of seed %d", (seed) => {
  test("a player can sit, bathe, cage a bird, build, burn and demolish", () => {
    const { world, me, goTo, act, use } = visitor(seed);
    for (const seat of ["chair", "stool", "bench", "bed", "locator"]) use("sit", seat);
    for (const pool of ["large_spring", "hot_spring"]) {
      use("bathe", pool, 3);
      act("release");
    }
    use("pick_up", "bird");
    use("cage", "cage", 2);
    use("harvest", "cage", 2);
    for (const item of ["chair_kit", "torch", "hammer"]) use("pick_up", item);
    goTo({ x: 0, z: -10 });
    act("place", { item: "chair_kit", x: me.x + 1, z: me.z });
    const chair = use("light", "chair");
    act("extinguish", on(chair));
    for (let blow = 0; blow < 3; blow++) act("hammer", on(chair));
    act("drop", { item: "hammer" });
    expect([chair.removed, all(world, "deckhand")[0].occupying?.host.prefab]).toEqual([true, "bench"]);
  });

  test("a player can row, salvage, sail, steer, crash, mend, anchor, sink and wash ashore", () => {
    const { world, me, nearest, goTo, act, use } = visitor(seed);
    const heard = listen(world);
    const sloop = nearest("sloop");
    for (const item of ["torch", "hammer"]) use("pick_up", item);
    goTo({ x: 10, z: 0 });
    goTo(sloop, 2);

    until(world, () => {
      if (!me.hasTag("rowing") && speedOf(sloop) < 0.6) act("row", { x: 1000, z: 0 });
      return sloop.x > 24;
    });
    use("lower_anchor", "anchor");
    const winch = use("use_winch", "winch");
    until(world, () => heard("winch_fully_raised").length > 0);
    act("unload_winch", on(winch));
    use("pick_up", "sunken_chest");
    use("raise_anchor", "anchor");
    until(world, () => !me.occupying);

    use("open_sail", "mast");
    use("take_wheel", "steering_wheel");
    const rock = nearest("sea_stack");
    until(world, () => {
      // Aiming wide of the mark makes up for the drift.
      const drift = velocityOf(sloop);
      act("steer", { x: rock.x - 3 * drift.x, z: rock.z - 3 * drift.z });
      return heard("on_collide", sloop).length > 0;
    });
    use("close_sail", "mast");
    act("heave");
    until(world, () => !me.occupying);
    act("repair", on(sloop));
    for (let blow = 0; blow < 3; blow++) use("hammer", "winch");
    const leak = use("patch", "boat_leak", 2);
    world.run({ seconds: 1 });
    expect(leakState(leak)).toBe("repaired");

    for (let point = 0; point < 5; point++) act("light", on(sloop));
    until(world, () => heard("on_washed_ashore").length > 0);
    expect(isAshore(me)).toBe(true);
  });

  test("every boat can be boarded from the quay", () => {
    const { world, me, nearest, goTo } = visitor(seed);
    for (const prefab of ["ice_floe", "boat", "raft", "sloop", "ancient_sloop", "grass_boat"]) {
      const boat = nearest(prefab);
      goTo({ x: 10, z: boat.z }, 0.3);
      world.move(me, 1, 0);
      until(world, () => me.platform === boat, 60);
      world.move(me, -1, 0);
      until(world, () => isAshore(me) && !me.hasTag("hopping"), 60);
    }
    expect(me.tags).not.toContain("drowning");
  });

  test("the map has islands, four depths and sea stacks", () => {
    const world = createWorld({ seed });
    const kinds = new Set();
    for (let x = -320; x < 320; x += TILE_U)
      for (let z = -320; z < 320; z += TILE_U) kinds.add(world.terrain.kindAt({ x, z }));
    expect(kinds.size).toBe(5);
    expect(all(world, "sea_stack").length).toBeGreaterThan(20);
    expect([...all(world, "hot_spring"), ...all(world, "bench")].filter(isAshore).length).toBeGreaterThan(10);
  });
});

describe("a world never runs dry", () => {
  const stocked = (world) =>
    all(world, "berth").filter((berth) =>
      world
        .near(berth.position, 1)
        .some((each) => each.prefab === field(berth, "supplies") && !each.hasTag("burnt")),
    );

  test.each([
    ["removed", (thing) => thing.world.remove(thing)],
    ["burnt or sunk", (thing) => (thing.hasTag("boat") ? setHealth(thing, 0) : ignite(thing))],
  ])("when everything is %s, the harbour replaces it", (_, ruin) => {
    const world = createWorld();
    const berths = all(world, "berth");
    expect(stocked(world)).toEqual(berths);
    for (const thing of [...world.entities.values()]) if (thing.prefab !== "berth") ruin(thing);
    world.run({ seconds: 20 });
    expect(stocked(world)).toEqual(berths);
  });

  test("a boat with a burnt fitting is replaced, but not from under a player", () => {
    const world = createWorld();
    const [sloop] = all(world, "sloop");
    const ana = world.join("ana");
    ana.teleport(sloop.position);
    ignite(sloop.riders.find((rider) => rider.prefab === "steering_wheel"));
    world.run({ seconds: 20 });
    expect(ana.platform).toBe(sloop);
    ana.teleport({ x: 0, z: 0 });
    world.leave(ana);
    world.run({ seconds: 5 });
    expect([sloop.removed, all(world, "sloop").length]).toEqual([true, 1]);
  });

  test("abandoned boats are cleared, oldest first, and one that an absent player needs is kept", () => {
    const world = coast({ tuning: { harbour: { maxIssued: 3 } } });
    world.spawn("berth", { ...OFFSHORE, properties: { supplies: "raft" } });
    const [kept] = all(world, "raft");
    const ana = world.join("ana");
    ana.teleport(OFFSHORE);
    world.leave(ana);
    for (let trip = 1; trip <= 10; trip++) {
      world.platformAt(OFFSHORE).teleport({ x: 100, z: 20 * trip });
      world.run({ seconds: 5 });
    }
    expect(all(world, "raft").map(({ z }) => z)).toEqual([20, 200, 0]);
    expect(world.join("ana").platform).toBe(kept);
  });

  test("a day of taking supplies and dropping them does not fill the world", () => {
    const world = coast({ tuning: { limits: { entities: 100 } } });
    const ana = world.join("ana");
    world.spawn("berth", { ...ana.position, properties: { supplies: "torch" } });
    const home = ana.position;
    for (let round = 0; round < 24 * 60; round++) {
      const torch = world.near(home, 0.1).find((each) => each.prefab === "torch");
      expect(world.act(ana, "pick_up", on(torch))).toEqual(OK);
      ana.teleport({ x: home.x + 2.4, z: 0 });
      world.act(ana, "drop", { item: "torch" });
      world.skipTime(60);
      world.step();
    }
    expect(world.entities.size).toBeLessThan(70);
  });
});

test("open-sea is 8192 u of basic water round one island, with no entities", () => {
  const world = createWorld({ map: "open-sea" });
  const depths = [0, 17, 23, 4000].map((x) => world.depthAt({ x, z: 0 }));
  expect([depths, world.entities.size]).toEqual([[0, 0, 6, 6], 0]);
  expect(world.terrain.data.bounds).toEqual({ minX: -4096, minZ: -4096, maxX: 4096, maxZ: 4096 });
});

test.each([
  ["galleon", -31],
  ["plank_raft", 29.5],
])("the %s lies in the harbour, a hop from the quay", (prefab, z) => {
  const world = createWorld();
  const [vessel] = all(world, prefab);
  const player = playerAt(world, { x: 10, z });
  world.move(player, 1, 0);
  until(world, () => player.platform === vessel, 60);
  world.run({ seconds: 90 });
  expect(all(world, prefab)).toEqual([vessel]);
});
