import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { reload } from "../chaos/reload.ts";
import { ASHORE, ashore, coast, crewedBoat, OFFSHORE } from "./scenes.ts";

// What chaos has found by calling the public API as a careless plugin would.

/** A crewed boat at rest, with `late`, which does some work at the very end of a tick and demands that the world loads. */
function scene(options) {
  let pending;
  const plugin = sim.definePlugin({ name: "late", tick: { aftermath: () => pending?.() } });
  const boat = crewedBoat({ plugins: [plugin], ...options });
  boat.world.run({ seconds: 1 });
  const late = (work) => {
    pending = work;
    boat.world.step();
    pending = undefined;
    reload(boat.world);
  };
  return { ...boat, late };
}

describe("a field that is left undefined takes its default, as it would on loading", () => {
  test("in a built-in component", () => {
    const { world, boat, sailor, late } = scene();
    late(() => {
      sailor.edit(sim.Walker).speedMultiplier = undefined;
      delete boat.edit(sim.Boat).brakes;
    });
    expect([sailor.get(sim.Walker).speedMultiplier, boat.get(sim.Boat).brakes]).toEqual([1, []]);
    world.step();
  });

  test("in a game's own component or resource, at any depth, and nothing else is touched", () => {
    const data = sim.z.object({
      bags: sim.z.array(sim.z.object({ coins: sim.z.int().default(5) })).default([]),
    });
    const [Purse, Bank] = [
      sim.defineComponent({ name: "purse", data }),
      sim.defineResource({ name: "bank", data }),
    ];
    const plugin = sim.definePlugin({ name: "money", components: [Purse], resources: [Bank] });
    const { world, player } = ashore("chair", {}, { plugins: [plugin] });
    player.add(Purse);
    player.edit(Purse).bags.push({ note: "kept" });
    delete world.resource(Bank).bags;
    world.step();
    expect([player.get(Purse), world.resource(Bank)]).toEqual([
      { bags: [{ coins: 5, note: "kept" }] },
      { bags: [] },
    ]);
  });
});

test("a refinement that follows a default is checked at the write, as loading would check it", () => {
  const data = sim.z.object({
    coins: sim.z
      .int()
      .default(2)
      .refine((coins) => coins % 2 === 0, "odd"),
  });
  const Purse = sim.defineComponent({ name: "purse", data });
  const { world, player } = ashore("chair", {}, { plugins: [{ name: "money", components: [Purse] }] });
  player.add(Purse);
  player.edit(Purse).coins = 3;
  expect(() => world.step()).toThrow(/coins: odd/);
});

test("bad built-in data is refused before a mechanic can hang on it, and its author is named", () => {
  const edit = (world) => (world.entitiesWith(sim.Boat)[0].edit(sim.Boat).vz = Number.NEGATIVE_INFINITY);
  const world = coast({ plugins: [sim.definePlugin({ name: "gale", tick: { states: edit } })] });
  sim.pushBoat(world.spawn("boat", OFFSHORE), { x: 1, z: 0 });
  expect(() => world.step()).toThrow(/"boat" on boat 1: vz/);
  expect(world.tasks.current.name).toBe('tick.states of the plugin "gale"');
});

test("built-in data must suit its schema as it is, and not only once it is saved", () => {
  const { world, thing } = ashore("cage");
  thing.edit(sim.Occupiable).type = new Date(0);
  expect(() => world.step()).toThrow(/"occupiable" on cage \d+: type/);
});

test("no tie is made with an entity of another world", () => {
  const [{ world, thing, player }, other] = [ashore("chair"), ashore("chair")];
  const before = world.hash();
  expect(() => world.remove(other.thing)).toThrow(/not an entity of this world/);
  expect(() => sim.startOccupy(other.player, thing)).toThrow(/not an entity of this world/);
  expect(() => sim.stow(player, other.thing)).toThrow(/not an entity of this world/);
  expect(() => sim.stow(player, 0)).toThrow(/0 is not an entity/);
  expect(world.hash()).toBe(before);
});

test("an observer that is no function is refused, and does not break every later event", () => {
  const world = coast();
  expect(() => world.observe(0)).toThrow(/must be a function/);
  expect(world.spawn("chair", ASHORE).hasTag("cansit")).toBe(true);
});

test("a walker that is a platform too boards nothing", () => {
  const { world, boat } = scene();
  const turtle = world.spawn("otter", { x: OFFSHORE.x + 5, z: 0 });
  turtle.add(sim.WalkablePlatform);
  world.step();
  boat.drop(sim.Boat);
  turtle.teleport({ x: OFFSHORE.x + 5, z: 0 });
  expect(sim.embark(turtle, boat)).toBeUndefined();
  world.run({ seconds: 2 });
  expect([turtle.platform, sim.distance(turtle, boat) < 4]).toEqual([undefined, true]);
});

test("a stowed walker goes nowhere", () => {
  const { world, player } = ashore("chair");
  const { position } = player;
  sim.stow(player);
  sim.holdDirection(player, { x: 1, z: 0 });
  world.run({ seconds: 1 });
  expect(player.position).toEqual(position);
});

describe("a world is what its save loads as", () => {
  test("after a game's own kind of place takes the slot of a seat", () => {
    const Perch = sim.definePlace({ name: "perch" });
    const plugins = [sim.definePlugin({ name: "perches", places: [Perch] })];
    const { world, thing, player } = ashore("chair", {}, { plugins });
    sim.occupy(player, { kind: Perch, host: thing, slot: "seat" });
    world.step();
    expect(thing.hasTag("cansit")).toBe(false);
  });

  test("after an open leak is put to sleep", () => {
    const { fit, late } = scene();
    const leak = fit("boat_leak");
    late(() => leak.sleep(sim.Leak));
    expect(leak.isAwake(sim.Leak)).toBe(true);
  });

  test("after something on a full deck is made a person", () => {
    const { boat, fit, late } = scene({ properties: { capacity: 1 } });
    const statue = fit("locator");
    late(() => {});
    late(() => sim.buildPerson(statue));
    expect(boat.riders.filter((rider) => rider.hasTag("character"))).toHaveLength(1);
  });

  test("after a platform that lies over another stops being one", () => {
    const { world, boat, late } = scene();
    boat.drop(sim.Boat);
    const mat = world.spawn("locator", OFFSHORE);
    late(() => mat.add(sim.WalkablePlatform));
    world.step();
    late(() => mat.drop(sim.WalkablePlatform));
    world.step();
    expect(mat.platform).toBe(boat);
  });
});

describe("a boat at rest is halted by the next tick", () => {
  test("by an edit of its brakes", () => {
    const { world, boat, late } = scene();
    late(() => boat.edit(sim.Boat).brakes.push("moored"));
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });

  test("by an obstacle that is put into its frame across its rim", () => {
    const { world, boat, late } = scene();
    const cage = world.spawn("cage", { x: boat.x + 50, z: 0 });
    world.run({ seconds: 1 });
    late(() => {
      cage.moveTo({ x: boat.x + 3.8, z: 0 });
      sim.changeFrame(cage, boat);
    });
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });

  test("by an obstacle that is moved across its rim", () => {
    const { world, boat, fit, late } = scene();
    const cage = fit("cage", 2, 0);
    world.run({ seconds: 1 });
    late(() => cage.moveTo({ x: 3.8, z: 0 }));
    world.step();
    expect(boat.hasTag("halted")).toBe(true);
  });
});

test("what the rules move stops at the furthest point that a save can hold", () => {
  const { world, boat, fit } = scene();
  boat.drop(sim.Boat);
  const oar = fit("oar", 3, 0);
  boat.moveTo({ x: 1e7, z: 0 });
  world.remove(boat);
  world.step();
  expect(reload(world).entity(oar.id).x).toBe(1e7);
});

test("an item that is stowed by its tag alone does not float", () => {
  const { world, late } = scene();
  const oar = world.spawn("oar", { x: 50, z: 0 });
  expect(oar.hasTag("floating")).toBe(true);
  late(() => oar.addTag("INLIMBO"));
  expect(oar.hasTag("floating")).toBe(false);
});

test("a boat with a player aboard is not drifting, whatever it is tagged", () => {
  const { boat, late } = scene();
  late(() => boat.addTag("drifting"));
  expect(boat.hasTag("drifting")).toBe(false);
});

test("a walker's tags follow its data", () => {
  const { sailor, late } = scene();
  late(() => {
    sailor.removeTag("character");
    sailor.addTag("hopping");
  });
  expect([sailor.hasTag("character"), sailor.hasTag("hopping")]).toEqual([true, false]);
});

describe("an error names the function of a game that it came from", () => {
  const fail = () => {
    throw new Error("planted");
  };
  const plugin = sim.definePlugin({
    name: "game",
    prefabs: [sim.definePrefab({ name: "trap", build: fail })],
    actions: [sim.defineAction({ name: "trip", args: sim.z.object({}), run: fail })],
    veto: { drop: fail },
    after: { sit: fail },
  });

  test.each([
    [
      'build of the prefab "trap" in',
      ({ world }) => world.command({ type: "spawn", prefab: "trap", ...ASHORE }),
    ],
    [
      "veto.drop of",
      ({ world, player }) => world.act(player, "drop", { item: sim.carried(player)[0].prefab }),
    ],
    ["after.sit of", ({ world, player, thing }) => world.act(player, "sit", { target: thing.id })],
    ['run of the action "trip" in', ({ player }) => sim.perform(player, "trip", {})],
    ['run of the action "trip" in', ({ world, player }) => world.act(player, "trip")],
  ])("%s the plugin", (name, work) => {
    const scene = ashore("chair", {}, { plugins: [plugin] });
    expect(() => work(scene)).toThrow("planted");
    expect(scene.world.tasks.current.name).toBe(`${name} the plugin "game"`);
  });
});

test("a target's rule or a place's `leave` that gives a promise is an error that says why", () => {
  const later = () => Promise.resolve();
  const Perch = sim.definePlace({ name: "perch", leave: later });
  const pat = sim.defineAction({ name: "pat", args: sim.targetArgs, target: { whyNot: later }, run() {} });
  const plugins = [sim.definePlugin({ name: "slow", places: [Perch], actions: [pat] })];
  const { player, thing } = ashore("chair", {}, { plugins });
  expect(() => sim.perform(player, "pat", { target: thing.id })).toThrow(
    /A rule cannot be: a tick does not wait/,
  );
  sim.occupy(player, { kind: Perch, host: thing });
  expect(() => sim.perform(player, "release", {})).toThrow(/A rule cannot be: a tick does not wait/);
});

describe("changeFrame", () => {
  test("refuses what is no platform of the same world, and changes nothing", () => {
    const { world, sailor, fit } = scene();
    const [chair, foreign] = [fit("chair"), crewedBoat().boat];
    const before = world.hash();
    expect(() => sim.changeFrame(sailor, chair)).toThrow(/cannot stand on chair/);
    expect(() => sim.changeFrame(sailor, foreign)).toThrow(/not an entity of this world/);
    expect(world.hash()).toBe(before);
  });

  test("does not outlast the next tick where geometry says otherwise", () => {
    const { world, boat, fit, late } = scene();
    const [aboard, afar] = [fit("oar"), world.spawn("oar", ASHORE)];
    late(() => [sim.changeFrame(aboard, undefined), sim.changeFrame(afar, boat)]);
    world.step();
    expect([aboard.platform, afar.platform]).toEqual([boat, undefined]);
  });
});

test("amendPlace changes only the spot and the pose, and refuses bad ones", () => {
  const { world, thing, player } = ashore("chair");
  sim.startOccupy(player, thing);
  expect(() => sim.amendPlace(player, { spot: { x: Number.NaN, z: 0 } })).toThrow(/is not a point/);
  sim.amendPlace(player, { pose: "floor", host: world.spawn("bench", ASHORE) });
  expect([player.occupying.host, player.occupying.pose]).toEqual([thing, "floor"]);
});

test("a plugin's `moved` hears of what has moved, once it stands on its deck", () => {
  const heard = [];
  const moved = (entity) => heard.push([entity, entity.platform]);
  const { world, boat } = crewedBoat({ plugins: [sim.definePlugin({ name: "tracks", moved })] });
  const chair = world.spawn("chair", ASHORE);
  world.run({ seconds: 1 });
  heard.length = 0;
  chair.moveTo(boat);
  world.step();
  expect(heard).toEqual([[chair, boat]]);
});

test("a hand holds only what is carried", () => {
  const { world, sailor, late } = scene();
  late(() => sim.takeInHand(sailor, world.spawn("oar", ASHORE)));
  expect(sailor.get(sim.Inventory).hand).toBe(null);
});

test("only an item is litter", () => {
  const { world, thing } = ashore("chair");
  sim.markAsLitter(thing);
  expect(reload(world).entity(thing.id).prefab).toBe("chair");
});

test("what is put just past the furthest point stops there, and anything further is refused", () => {
  const world = coast();
  const beside = { x: sim.MAX_COORDINATE_U + 3, z: 0 };
  const [spawned, moved] = [world.spawn("chair", beside), world.spawn("chair", ASHORE)];
  moved.teleport(beside);
  expect([spawned.x, moved.x]).toEqual([1e7, 1e7]);
  expect(() => moved.moveTo({ x: 2e7, z: 0 })).toThrow(/Cannot move chair/);
});

test("a leap at a goal past the furthest point stops there", () => {
  const { world, thing, player } = ashore("chair");
  thing.moveTo(thing, Math.PI / 4);
  sim.startOccupy(player, thing);
  player.add(sim.Leap, { way: "on", goal: { x: 1e7, z: 1e7 }, ticksLeft: 1 });
  world.step();
  expect(player.z).toBe(1e7);
});

test("a creature goes free when its cage is edited to hold a stranger", () => {
  const { world, fit, boat, late } = scene();
  const [cage, bird] = [fit("cage"), world.spawn("bird", ASHORE)];
  sim.putInCage(cage, bird);
  late(() => (cage.edit(sim.Occupiable).occupant = boat.id));
  expect([sim.cagedIn(cage), bird.inLimbo]).toEqual([undefined, false]);
});

test("a player's time played stops at the most that a save can hold", () => {
  const { world, player } = ashore("chair");
  player.edit(sim.Player).playedTicks = Number.MAX_SAFE_INTEGER;
  world.leave(player);
  expect(player.get(sim.Player).playedTicks).toBe(Number.MAX_SAFE_INTEGER);
});

test("a claw does not catch its own winch", () => {
  const { world, fit } = scene();
  const winch = fit("winch");
  winch.addTag("salvage");
  sim.startLowering(winch);
  world.run({ seconds: 10 });
  expect(winch.held).toEqual([]);
});

test("flotsam that cannot be pushed past the furthest point comes aboard", () => {
  const world = coast();
  const oar = world.spawn("oar", OFFSHORE);
  oar.moveTo({ x: 1e7, z: 0 });
  world.step();
  const deck = world.spawn("locator", { x: 1e7 - 1, z: 0 });
  deck.add(sim.WalkablePlatform);
  world.step();
  expect(oar.platform).toBe(deck);
});

test("one who is penned in on a full deck that covers the nearest shore is put on another", () => {
  const { world, thing: deck, player } = ashore("locator");
  deck.teleport({ x: -3, z: 0 });
  deck.radius = 12;
  deck.add(sim.WalkablePlatform);
  player.teleport(deck);
  for (let post = 0; post < 8; post++) world.spawn("sea_stack", sim.polar(deck, (post * sim.TAU) / 8, 3));
  deck.edit(sim.WalkablePlatform).capacity = 0;
  world.step();
  expect([player.platform, world.terrain.isLand(player)]).toEqual([undefined, true]);
});

test("a location on a deck at the furthest point stays within what a save can hold", () => {
  const { world, boat, sailor } = scene();
  boat.drop(sim.Boat);
  sailor.moveTo({ x: 3, z: 0 });
  sim.rememberLocation(sailor, "home", sailor.position);
  boat.moveTo({ x: 1e7, z: 0 });
  world.remove(boat);
  expect(sim.locationOf(reload(world).entity(sailor.id), "home").x).toBe(1e7);
});

test("a hop that drifts past the furthest point stays within what a save can hold", () => {
  const { world, player } = ashore("locator");
  player.edit(sim.Walker).hop = {
    deck: null,
    aim: ASHORE,
    windUp: 0,
    takeOff: player.position,
    from: null,
    drift: { x: 6e8, z: 0 },
  };
  world.step();
  expect(reload(world).entity(player.id).get(sim.Walker).hop.takeOff.x).toBe(1e7);
});
