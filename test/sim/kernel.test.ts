import {
  createWorld,
  defineComponent,
  defineTimer,
  distance,
  offeredActions,
  stow,
  unstow,
  z,
} from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
  together,
} from "./scenes.ts";

test("the same seed and commands give the same state, and another seed does not", () => {
  const play = (seed) => {
    const world = createWorld({ seed });
    world.move(world.join("ana"), 1, 0);
    world.run({ seconds: 10 });
    return world.hash();
  };
  expect(play(7)).toBe(play(7));
  expect(play(7)).not.toBe(play(8));
});

test("an id is never used again, even after a load", () => {
  const world = coast();
  const first = world.spawn("chair", ASHORE);
  world.remove(first);
  expect(reloaded(world)[0].spawn("chair", ASHORE).id).toBeGreaterThan(first.id);
});

test("near finds riders and things ashore by their place in the world, and nothing stowed", () => {
  const { world, boat, sailor, fit } = crewedBoat({ at: { x: 4.5, z: 0 } });
  const [chair, rock] = [fit("chair", -3, 0), world.spawn("stool", { x: -1, z: 0 })];
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([chair, rock]);
  expect(world.near({ x: 0, z: 0 }, 5)).toEqual([boat, sailor, chair, rock]);
  stow(chair);
  expect(world.near({ x: 0, z: 0 }, 2)).toEqual([rock]);
  unstow(chair, { x: 2, z: 0 });
  expect(chair.platform).toBe(boat);
});

test("a timer fires once at its tick, can be restarted, and stops with its component", () => {
  const fired = [];
  const Ring = defineTimer({ name: "ring", run: ({ world }) => fired.push(world.tick) });
  const Bell = defineComponent({ name: "bell", data: z.object({}), timers: [Ring] });
  const { world, thing } = ashore("chair", {}, { plugins: [{ name: "bells", components: [Bell] }] });
  const start = world.tick;
  thing.add(Bell);
  thing.startTimer(Ring, 5);
  thing.startTimer(Ring, 0.4);
  world.run({ seconds: 6 });
  thing.startTimer(Ring, 1);
  thing.drop(Bell);
  world.run({ seconds: 2 });
  expect(fired).toEqual([start + 12]);
});

test("a timer that is stopped leaves nothing waiting for its tick", () => {
  const { world, player: sailor } = ashore("chair");
  const oar = sailor.held.find(({ prefab }) => prefab === "oar");
  const before = world.timers.size;
  for (let round = 0; round < 20; round++) {
    expect(world.act(sailor, "drop", { item: "oar" })).toEqual(OK);
    expect(world.timers.size).toBe(before + 1);
    expect(world.act(sailor, "pick_up", on(oar))).toEqual(OK);
  }
  expect(world.timers.size).toBe(before);
});

test("a world at rest does no tick work and changes no entity", () => {
  const { world, boat, sailor, fit } = crewedBoat({ prefab: "sloop" });
  fit("anchor", 2, 2, { lowered: true });
  world.act(sailor, "take_wheel", on(boat.riders.find((rider) => rider.prefab === "steering_wheel")));
  world.run({ seconds: 1 });
  const entities = () => JSON.parse(world.save()).entities;
  const before = entities();
  const heard = listen(world);
  world.run({ seconds: 10 });
  expect(before.flatMap((entity) => entity.awake ?? [])).toEqual([]);
  expect(entities()).toEqual(before);
  expect(heard("settled")).toEqual([]);
});

describe("an action", () => {
  test.each([
    ["unknown_action", "fly", {}],
    ["unknown_action", "constructor", {}],
    ["malformed", "sit", undefined],
    ["malformed", "sit", { target: "1" }],
    ["malformed", "sit", { target: 1, extra: true }],
    ["malformed", "row", { x: Number.NaN, z: 0 }],
    ["malformed", "steer", { x: 1e300, z: 0 }],
    ["no_such_entity", "sit", { target: 9999 }],
    ["wrong_target", "take_wheel", { target: 1 }],
    ["not_steering", "steer", { x: 0, z: 0 }],
    ["not_hauling", "heave", {}],
    ["not_aboard", "row", { x: 0, z: 0 }],
    ["missing_item", "drop", { item: "torch" }],
  ])("refused as %s (%s, %j) changes nothing", (reason, action, args) => {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    world.run({ seconds: 1 });
    const [untouched] = reloaded(world);
    untouched.step();
    expect(world.act(player, action, args)).toEqual(refused(reason));
    expect(world.hash()).toBe(untouched.hash());
  });

  test("is checked for reach when it is applied, and does not reach on to a deck", () => {
    const { world, fit } = crewedBoat({ at: { x: 4.1, z: 0 } });
    const [far, near] = [playerAt(world, { x: -9, z: 0 }), playerAt(world, { x: -0.5, z: 0 })];
    const chair = fit("chair", -3.4, 0);
    expect(distance(near.position, chair.position)).toBeLessThan(2.5);
    expect(world.act(near, "sit", on(chair))).toEqual(refused("out_of_reach"));
    expect(world.act(far, "sit", on(world.spawn("chair", { x: -11.6, z: 0 })))).toEqual(
      refused("out_of_reach"),
    );
  });

  test("is offered to clients only while it could work", () => {
    const { world, thing, player } = ashore("chair");
    expect(offeredActions(thing).get("sit")).toBe(2.5);
    world.act(player, "sit", on(thing));
    expect(offeredActions(thing).has("sit")).toBe(false);
    expect([field(player, "occupying"), field(player, "host")]).toEqual(["seat", thing.id]);
  });
});

describe("commands", () => {
  test("a full queue refuses, and still lets a player leave", () => {
    const { world, thing, player } = ashore("chair", {}, { tuning: { limits: { queuedCommands: 1 } } });
    const sit = [player, "sit", on(thing)];
    expect(together(world, sit, sit)).toEqual([refused("queue_full"), OK]);
    world.submit({ type: "move", id: player.id, x: 0, z: 0 });
    world.leave(player);
    expect(player.inLimbo).toBe(true);
  });

  test.each([
    ["unknown_prefab", { type: "spawn", prefab: "kraken", ...ASHORE }],
    ["malformed", { type: "spawn", prefab: "raft", ...OFFSHORE, properties: { capacity: -1 } }],
    ["malformed", { type: "spawn", prefab: "chair", ...ASHORE, properties: { tags: ["cansit"] } }],
    ["malformed", { type: "spawn", prefab: "chair", ...ASHORE, rotation: Number.NaN }],
    ["out_of_bounds", { type: "spawn", prefab: "chair", x: 1e6, z: 0 }],
    ["out_of_bounds", { type: "update", id: 1, to: { x: Number.NaN, z: 0 } }],
    ["malformed", { type: "update", id: 1, health: Number.NaN }],
    ["malformed", { type: "skip_time", seconds: Number.NaN }],
    ["wrong_target", { type: "leave", id: 1 }],
    ["no_such_entity", { type: "remove", id: 999 }],
  ])("an operator is told %s for %j", (reason, command) => {
    expect(crewedBoat().world.command(command)).toMatchObject(refused(reason));
  });

  test("a full world refuses spawns and newcomers", () => {
    const { world } = ashore("chair", {}, { tuning: { limits: { entities: 5 } } });
    expect(world.command({ type: "spawn", prefab: "chair", ...ASHORE })).toMatchObject(
      refused("entity_limit"),
    );
    expect(world.command({ type: "join", key: "late" })).toMatchObject(refused("entity_limit"));
  });

  test("the last newcomer under a low limit gets its whole kit", () => {
    const [tight, roomy] = [1, 100].map((entities) => {
      const world = createWorld({ map: "open-sea", tuning: { limits: { entities } } });
      expect(world.command({ type: "join", key: "first" })).toMatchObject(OK);
      return [...world.entities.values()].map(({ prefab }) => prefab);
    });
    expect(tight).toEqual(roomy);
    expect(tight?.length).toBeGreaterThan(2);
  });

  test.each([
    [5, 1005],
    [1500, 3000],
  ])("with a limit of %i entities, a runaway is stopped at %i", (entities, ceiling) => {
    const world = coast({ tuning: { limits: { entities } } });
    expect(() => {
      for (let count = 0; count <= ceiling; count++) world.spawn("locator", ASHORE);
    }).toThrow(`Cannot spawn locator: the world is far past its limit of ${entities} entities`);
    expect(world.entities.size).toBe(ceiling);
  });

  test("any finite rotation can be saved", () => {
    const world = coast();
    const chairs = [1e300, -7.7e22, 3.3e17].map((rotation) => world.spawn("chair", { ...ASHORE, rotation }));
    for (const chair of reloaded(world, ...chairs).slice(1))
      expect(Math.abs(chair.rotation)).toBeLessThanOrEqual(Math.PI);
  });
});
