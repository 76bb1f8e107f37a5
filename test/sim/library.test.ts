import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  equip,
  field,
  healthOf,
  listen,
  OK,
  on,
  refused,
  steeredBoat,
} from "./scenes.ts";

describe("an unsound argument", () => {
  test.each([
    [/hot_spring \d+ the capacity -1/, ({ pool }) => sim.setPoolCapacity(pool, -1)],
    [/hot_spring \d+ the capacity 1.5/, ({ pool }) => sim.setPoolCapacity(pool, 1.5)],
    [/chair \d+: sockets.0.x/, ({ chair }) => sim.setSockets(chair, [{ name: "far", x: 99 }])],
    [/chair \d+: .*share a name/, ({ chair }) => sim.setSockets(chair, [{ name: "a" }, { name: "a" }])],
    [/boat \d+ .* max/, ({ boat }) => sim.giveHealth(boat, 0)],
    [/boat \d+ .* value/, ({ boat }) => sim.setHealth(boat, Number.NaN)],
    [/boat \d+ .* amount/, ({ boat }) => sim.changeHealth(boat, "5")],
    [/boat \d+ full/, ({ boat }) => sim.setFull(boat, 1)],
    [/boat \d+ near/, ({ boat }) => sim.igniteDeck(boat, { x: Number.NaN, z: 0 })],
    [/player \d+ .* heading/, ({ sailor }) => sim.steerHeading(sailor, Number.NaN)],
    [/player \d+ .* point/, ({ sailor }) => sim.steerAt(sailor, { x: Number.NaN, z: 0 })],
    [/chair \d+: .* pose/, ({ sailor, chair }) => sim.startOccupy(sailor, chair, { pose: "handstand" })],
    [/chair \d+ is not a platform/, ({ chair }) => sim.updateRiders(chair)],
  ])("throws %s, and changes nothing", (message, call) => {
    const scene = steeredBoat();
    const things = { chair: scene.fit("chair"), pool: scene.fit("hot_spring", 0, 2.5) };
    const before = scene.world.hash();
    expect(() => call({ ...scene, ...things })).toThrow(message);
    expect(scene.world.hash()).toBe(before);
  });
});

test("give refuses what is removed or no item, a removed carrier, and a carrier inside the item", () => {
  const { world, thing: chair, player, beside } = ashore("chair");
  const [gone, sack, log] = ["log", "torch", "log"].map((prefab) => world.spawn(prefab, ASHORE));
  const [ghost, captive] = [beside(), beside()];
  for (const entity of [gone, ghost]) world.remove(entity);
  sim.stow(captive, sack);
  const before = world.hash();
  const tries = [
    [player, gone],
    [player, chair],
    [ghost, log],
    [chair, log],
    [captive, sack],
  ];
  expect(tries.map(([carrier, item]) => sim.give(carrier, item))).toEqual(Array(5).fill(false));
  expect(world.hash()).toBe(before);
});

test("a tool that is taken away by any route is no longer in hand when it comes back", () => {
  const { world, thing, player } = ashore("chair");
  const hammer = equip(player, "hammer");
  world.act(player, "hammer", on(thing));
  sim.stow(hammer, thing);
  sim.give(player, hammer);
  expect(field(player, "hand")).toBeUndefined();
});

describe("ok means that it happened", () => {
  test("to sitting again before the hop off ends, and in another pose", () => {
    const { world, thing, player } = ashore("bench");
    world.act(player, "sit", on(thing));
    world.run({ seconds: 1 });
    world.act(player, "release");
    expect(world.act(player, "sit", on(thing, { pose: "floor" }))).toEqual(OK);
    world.run({ seconds: 1 });
    expect([field(player, "pose"), player.position]).toEqual(["floor", ASHORE]);
  });

  test("to an action whose run returns what it made, while a promise is an error", () => {
    const action = (name, run) => sim.defineAction({ name, args: sim.z.object({}), run });
    const actions = [action("whittle", ({ actor }) => actor), action("wait", () => Promise.resolve())];
    const { world, player } = ashore(
      "chair",
      {},
      { plugins: [sim.definePlugin({ name: "hobbies", actions })] },
    );
    expect(world.act(player, "whittle")).toEqual(OK);
    expect(() => sim.perform(player, "wait", {})).toThrow(/"wait" is async/);
  });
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
  test("of a pool's radius changes its reach, and moves its bathers", () => {
    const { world, thing: pool, player, beside } = ashore("hot_spring");
    world.act(player, "bathe", on(pool));
    pool.edit(sim.BathingPool).radius = 5;
    expect(world.act(beside(-7, 0), "bathe", on(pool))).toEqual(OK);
    world.run({ seconds: 1 });
    expect(sim.bathersOf(pool).map(({ x }) => x - pool.x)).toEqual([4.5, -4.5].map((x) => expect.closeTo(x)));
    pool.edit(sim.BathingPool).radius = 0.6;
    world.step();
    expect(sim.bathersOf(pool).map(({ id }) => id)).toEqual([player.id]);
  });

  test("of health is held to the maximum, and at 0 is one death", () => {
    const { world, boat } = crewedBoat();
    const heard = listen(world);
    boat.edit(sim.Health).max = 50;
    world.step();
    expect(healthOf(boat)).toBe(50);
    boat.edit(sim.Health).value = 0;
    world.run({ seconds: 4 });
    expect([heard("death").length, boat.removed]).toEqual([1, true]);
  });

  test("of a seat's pose reaches a sitter who has that pose", () => {
    const { world, thing, player } = ashore("locator");
    world.act(player, "sit", on(thing));
    thing.edit(sim.Sittable).pose = "bed";
    world.step();
    expect(field(player, "pose")).toBe("bed");
  });

  test("of a sail's openness holds until someone works the sail", () => {
    const { world, sailor, fit } = crewedBoat();
    const mast = fit("mast");
    mast.edit(sim.Sail).openness = 0.3;
    world.run({ seconds: 1 });
    expect([field(mast, "openness"), mast.hasTag("sail_transitioning")]).toEqual([0.3, true]);
    expect(world.act(sailor, "open_sail", on(mast))).toEqual(OK);
    world.run({ seconds: 1 });
    expect(mast.tags).toContain("sail_open");
  });

  test("of a platform's identifier moves the counter, and may not repeat another's", () => {
    const { world, boat } = crewedBoat();
    const raft = world.spawn("raft", { x: 200, z: 0 });
    boat.edit(sim.WalkablePlatform).uid = 5;
    world.step();
    expect(sim.platformUid(raft)).toBe(10_006);
    raft.edit(sim.WalkablePlatform).uid = 5;
    expect(() => world.step()).toThrow(/raft \d+: uid/);
  });
});

test("a platform with no size gets a radius of 4", () => {
  const deck = coast().spawn("locator", ASHORE);
  deck.add(sim.WalkablePlatform);
  expect(deck.radius).toBe(4);
});

test("clients are sent an entity's sockets, rounded", () => {
  const { thing } = ashore("locator");
  sim.setSockets(thing, [{ name: "lamp", x: 1 / 3 }]);
  expect(field(thing, "sockets")).toEqual([{ name: "lamp", x: 0.33, z: 0, rotation: 0, pose: null }]);
});

test("a sitter follows its socket, and is put off when that is gone", () => {
  const { world, thing, player } = ashore("chair");
  world.act(player, "sit", on(thing));
  sim.setSockets(thing, [{ name: "seat", z: 2, pose: "bed" }]);
  world.run({ seconds: 1 });
  expect([player.z, field(player, "pose")]).toEqual([2, "bed"]);
  sim.setSockets(thing, [{ name: "other", pose: "bed" }]);
  expect([field(player, "host"), thing.hasTag("cansit")]).toEqual([undefined, true]);
});

test("a mast is not built on another player, and its builder steps out of its way", () => {
  const { world, sailor, board } = crewedBoat();
  equip(sailor, "mast_kit");
  const place = ({ position }) => world.act(sailor, "place", { item: "mast_kit", ...position });
  expect([place(board(2, 0)), place(sailor)]).toEqual([refused("no_room"), OK]);
  expect(Math.hypot(sailor.x, sailor.z)).toBeCloseTo(0.7);
});

test("a helmsman whose boat is removed gets stop_steering_boat, once", () => {
  const { world, boat, sailor } = steeredBoat();
  const heard = listen(world);
  world.remove(boat);
  expect(heard("stop_steering_boat", sailor).length).toBe(1);
});
