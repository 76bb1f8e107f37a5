import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Invariants } from "../chaos/invariants.ts";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  equip,
  field,
  healthOf,
  isAshore,
  listen,
  OFFSHORE,
  OK,
  on,
  playerAt,
  refused,
  reloaded,
  steeredBoat,
  until,
} from "./scenes.ts";

// Each rule against each route. A cell is a test, or a text that says why the case cannot arise.

const ROUTES = ["action", "direction", "rejoin", "library", "edit", "admin", "map", "load"];

const crewOf = (deck) => deck.riders.filter((rider) => rider.hasTag("character"));
const isSafeAshore = (character) => isAshore(character) && !character.hasTag("drowning");
const fromMap = (...objects) =>
  sim.createWorld({ map: { terrain: coast().terrain.data, spawnPoints: [ASHORE], objects } });

function rejoin(player) {
  player.world.leave(player);
  player.world.join(player.name);
}

/** The world and its entities after a load of its save, in which `change` has altered the record of `entity`. */
function loadedWith(entity, change, ...others) {
  const save = JSON.parse(entity.world.save());
  change(save.entities.find(({ id }) => id === entity.id));
  const world = sim.loadWorld(JSON.stringify(save));
  return [world, ...[entity, ...others].map(({ id }) => world.entity(id))];
}

/** Runs a tick, after which the world must be sound and must be what a fresh load gives. */
function stepSoundly(world) {
  world.step();
  expect(new Invariants().check(world)).toBeUndefined();
  expect(reloaded(world)[0].hash()).toBe(world.hash());
}

// Capacity

function fullRaft(options) {
  const scene = crewedBoat({ prefab: "raft", ...options });
  return { ...scene, raft: scene.boat, mate: scene.board(1, 0), outsider: scene.world.join("outsider") };
}

function expectTurnedAway({ world, raft, sailor, mate }, outsider) {
  stepSoundly(world);
  expect(crewOf(raft).map(({ id }) => id)).toEqual([sailor.id, mate.id]);
  expect(isSafeAshore(outsider)).toBe(true);
}

const capacity = {
  action() {
    const scene = fullRaft({ at: { x: 2.8, z: 0 } });
    scene.outsider.teleport({ x: -0.5, z: 0 });
    const chair = scene.fit("chair", -1.5, 0);
    expect(scene.world.act(scene.outsider, "sit", on(chair))).toEqual(refused("out_of_reach"));
    expectTurnedAway(scene, scene.outsider);
  },
  direction() {
    const scene = fullRaft({ at: { x: 2.8, z: 0 } });
    scene.outsider.teleport({ x: -1, z: 0 });
    scene.world.move(scene.outsider, 1, 0);
    scene.world.run({ seconds: 2 });
    expectTurnedAway(scene, scene.outsider);
  },
  rejoin() {
    const world = coast();
    const raft = world.spawn("raft", OFFSHORE);
    const absent = ["a", "b", "c", "d"].map((key) => {
      const player = world.join(key);
      player.teleport(OFFSHORE);
      world.leave(player);
      return player;
    });
    const [sailor, mate] = [playerAt(world, OFFSHORE), playerAt(world, OFFSHORE)];
    for (const { name } of absent) expectTurnedAway({ world, raft, sailor, mate }, world.join(name));
  },
  library: {
    teleport() {
      const scene = fullRaft();
      scene.outsider.teleport(OFFSHORE);
      expectTurnedAway(scene, scene.outsider);
    },
    spawn() {
      const scene = fullRaft();
      expectTurnedAway(scene, scene.fit("deckhand"));
    },
    "a place aboard"() {
      const scene = fullRaft();
      expect([
        sim.startOccupy(scene.outsider, scene.fit("chair")),
        sim.takeWheel(scene.outsider, scene.fit("steering_wheel", -1)),
      ]).toEqual(["platform_full", "platform_full"]);
      expectTurnedAway(scene, scene.outsider);
    },
    "a seat that is carried aboard"() {
      const scene = fullRaft();
      const chair = scene.world.spawn("chair", ASHORE);
      sim.startOccupy(scene.outsider, chair);
      scene.world.run({ seconds: 1 });
      chair.moveTo(OFFSHORE);
      expectTurnedAway(scene, scene.outsider);
    },
    "a deck that comes under someone"() {
      const { world, thing: deck, player } = ashore("locator");
      deck.moveTo({ x: -30, z: 0 });
      deck.add(sim.WalkablePlatform, { capacity: 0 });
      deck.moveTo(ASHORE);
      stepSoundly(world);
      expect([isSafeAshore(player), sim.distance(player, deck)]).toEqual([true, expect.closeTo(4.6)]);
    },
    "the place of someone who is hopping there"() {
      const { world, boat: raft, sailor } = crewedBoat({ prefab: "raft", at: { x: 2.8, z: 0 } });
      const [mate, outsider] = [playerAt(world, { x: -0.5, z: 0 }), world.join("outsider")];
      expect(sim.embark(mate, raft)).toBeUndefined();
      outsider.teleport(raft.position);
      world.run({ seconds: 1 });
      expectTurnedAway({ world, raft, sailor, mate }, outsider);
    },
  },
  edit: {
    deck() {
      const { world, boat, sailor, fit, board } = crewedBoat();
      const sitter = board(2, 0);
      world.act(sitter, "sit", on(fit("chair")));
      boat.edit(sim.WalkablePlatform).capacity = 1;
      stepSoundly(world);
      expect([sitter.platform === boat, isSafeAshore(sailor)]).toEqual([true, true]);
      expect(boat.tags).toContain("walkableplatform_full");
    },
    pool() {
      const { world, thing: pool, beside } = ashore("large_spring");
      const bathers = [beside(3, 0), beside(-3, 0)];
      for (const bather of bathers) world.act(bather, "bathe", on(pool));
      pool.edit(sim.BathingPool).capacity = 1;
      stepSoundly(world);
      expect(bathers.map((bather) => field(bather, "occupying"))).toEqual(["pool", undefined]);
    },
  },
  admin() {
    const scene = fullRaft();
    const move = ({ id }) => scene.world.command({ type: "update", id, to: OFFSHORE });
    const { position } = scene.outsider;
    expect([move(scene.outsider).reason, scene.outsider.position]).toEqual(["platform_full", position]);
    expect(move(scene.mate).ok).toBe(true);
    expectTurnedAway(scene, scene.outsider);
    expectTurnedAway(scene, scene.world.command({ type: "spawn", prefab: "deckhand", ...OFFSHORE }).entity);
  },
  map() {
    const world = fromMap(
      ...["deckhand", "deckhand", "deckhand", "raft"].map((prefab) => ({ prefab, ...OFFSHORE })),
    );
    const [raft, sailor, mate, third] = world.entities.values();
    expectTurnedAway({ world, raft, sailor, mate }, third);
  },
  load() {
    const scene = fullRaft({ properties: { capacity: 3 } });
    scene.outsider.teleport(OFFSHORE);
    const forTwo = ({ components }) => Object.assign(components.walkableplatform, { capacity: 2 });
    const [world, raft, outsider] = loadedWith(scene.raft, forTwo, scene.outsider);
    expectTurnedAway({ ...scene, world, raft }, outsider);
  },
};

// Locks

const Stocks = sim.definePlace({ name: "stocks", leave: () => "not_ready" });
const warden = sim.definePlugin({
  name: "warden",
  places: [Stocks],
  veto: { release: ({ actor }) => (actor.hasTag("detained") ? "unsuitable" : undefined) },
});

const HOLDS = {
  locked: (sitter) => sim.lockPlace(sitter),
  busy: (sitter) => sitter.addTag("busy"),
  unsuitable: (sitter) => sitter.addTag("detained"),
  not_ready: (sitter, chair) => sim.occupy(sitter, { kind: Stocks, host: chair }),
};

/** Tries something on a sitter for each thing that forbids `release`. The sitter must stay just as it is. */
const heldAgainst = (attempt) => () => {
  for (const [reason, hold] of Object.entries(HOLDS)) {
    const scene = crewedBoat({ plugins: [warden] });
    const { world, sailor, fit } = scene;
    const chair = fit("chair", 2, 0);
    world.act(sailor, "sit", on(chair));
    world.run({ seconds: 1 });
    hold(sailor, chair);
    const { kind } = sailor.occupying;
    attempt({ ...scene, chair, reason });
    world.run({ seconds: 1 });
    expect([reason, sailor.occupying?.kind === kind, field(sailor, "host"), sailor.x]).toEqual([
      reason,
      true,
      chair.id,
      2,
    ]);
  }
};

function lockedIn() {
  const scene = ashore("chair");
  scene.world.act(scene.player, "sit", on(scene.thing));
  expect(sim.lockPlace(scene.player)).toBeUndefined();
  return scene;
}

const locks = {
  action: heldAgainst(({ world, sailor, fit, reason }) => {
    const mast = fit("mast", 3, 0);
    const tries = [
      ["release"],
      ["drop", { item: "oar" }],
      ["row", { x: 200, z: 0 }],
      ["sit", on(fit("stool", 2, 1.5))],
      ["take_wheel", on(fit("steering_wheel", 2, -1.5))],
      ["bathe", on(fit("hot_spring", -0.5, 0))],
      ["raise_anchor", on(fit("anchor", 1, 1.5, { lowered: true }))],
      ["open_sail", on(mast)],
      ["close_sail", on(fit("mast", 2.5, 1, { open: true }))],
    ];
    for (const [action, args] of tries)
      expect([action, world.act(sailor, action, args)]).toEqual([action, refused(reason)]);
    expect([mast.hasTag("sail_closed"), sim.carried(sailor).length]).toEqual([true, 3]);
  }),
  direction: heldAgainst(({ world, sailor }) => world.move(sailor, -1, 0)),
  rejoin: {
    "the place is kept": heldAgainst(({ world, sailor }) => {
      world.command({ type: "suspend", id: sailor.id });
      rejoin(sailor);
    }),
    "the absent player goes when the game lets it"() {
      const { world, player, thing } = lockedIn();
      world.leave(player);
      world.run({ seconds: 5 });
      expect(player.inLimbo).toBe(false);
      sim.unlockPlace(player);
      stepSoundly(world);
      expect([player.inLimbo, thing.hasTag("cansit")]).toEqual([true, true]);
    },
  },
  library: {
    "other places and hops are refused": heldAgainst(({ world, sailor, fit, reason }) => {
      const other = world.spawn("boat", { x: OFFSHORE.x + 8.2, z: 0 });
      expect([
        sim.startOccupy(sailor, fit("stool", 2, 1.5)),
        sim.takeWheel(sailor, fit("steering_wheel", 2, -1.5)),
        sim.embark(sailor, other),
      ]).toEqual([reason, reason, reason]);
    }),
    "the game's own release ends the lock too"() {
      const { world, player, thing } = lockedIn();
      sim.release(player, "evicted");
      expect([player.hasTag("place_locked"), sim.lockPlace(player)]).toEqual([false, "nothing_to_release"]);
      world.act(player, "sit", on(thing));
      expect(world.act(player, "release")).toEqual(OK);
    },
    "a lock calls off the hop off"() {
      const { world, player, thing } = lockedIn();
      sim.unlockPlace(player);
      world.act(player, "release");
      sim.lockPlace(player);
      world.run({ seconds: 1 });
      expect([field(player, "host"), player.position]).toEqual([thing.id, ASHORE]);
    },
    "a friend's hammer frees nobody, and eject does"() {
      const { world, player, thing, beside } = lockedIn();
      const friend = beside();
      equip(friend, "hammer");
      expect(world.act(friend, "hammer", on(thing))).toEqual(OK);
      world.run({ seconds: 1 });
      expect(field(player, "host")).toBe(thing.id);
      sim.eject(thing);
      world.run({ seconds: 1 });
      expect(field(player, "host")).toBeUndefined();
    },
  },
  edit: "A place is no component, and only the game can edit one.",
  admin() {
    const { world, player } = lockedIn();
    world.command({ type: "update", id: player.id, to: { x: -10, z: 0 } });
    expect([field(player, "host"), player.hasTag("place_locked")]).toEqual([undefined, false]);
  },
  map() {
    const locked = { prefab: "deckhand", ...ASHORE, properties: { tags: "place_locked" } };
    expect(() => fromMap(locked)).toThrow(/place_locked/);
  },
  load() {
    const scene = lockedIn();
    const [world, player] = reloaded(scene.world, scene.player);
    expect(world.act(player, "release")).toEqual(refused("locked"));
  },
};

// Reach and obstacles

const WALL_X = -20;
const west = (x, z = 0) => ({ x: WALL_X - x, z });
const east = (x, z = 0) => west(-x, z);

/** A player to the west of a row of rocks. */
function walled({ radius = 0.5, every = 0.5 } = {}) {
  const world = coast();
  const player = playerAt(world, west(1.1));
  for (let z = -6 - every / 2; z <= 6; z += every)
    world.spawn("sea_stack", { x: WALL_X, z, properties: { radius } });
  return { world, player };
}

function expectStillWest({ world, player }) {
  world.run({ seconds: 1 });
  expect(player.position.x).toBeLessThan(WALL_X);
}

/** Seated hard against the wall, where the first spots to step off to are in it or beyond it. */
function seatedAtWall() {
  const scene = walled({ radius: 0.1, every: 0.25 });
  const chair = scene.world.spawn("chair", west(0.3));
  expect(scene.world.act(scene.player, "sit", on(chair))).toEqual(OK);
  scene.world.run({ seconds: 1 });
  return { ...scene, chair };
}

const obstacles = {
  action: {
    "none reaches through a wall"() {
      for (const wall of [{}, { radius: 0.1, every: 0.25 }]) {
        const { world, player } = walled(wall);
        for (const tool of ["hammer", "torch", "chair_kit"]) equip(player, tool);
        const tries = {
          sit: "chair",
          hammer: "chair",
          light: "chair",
          take_wheel: "steering_wheel",
          pick_up: "log",
          bathe: "hot_spring",
        };
        for (const [action, prefab] of Object.entries(tries)) {
          const target = world.spawn(prefab, east(prefab === "hot_spring" ? 2 : 1.1));
          expect([action, world.act(player, action, on(target))]).toEqual([action, refused("blocked")]);
          world.remove(target);
        }
        expect(world.act(player, "place", { item: "chair_kit", ...east(1.2) })).toEqual(refused("blocked"));
      }
    },
    "an arm fits through a fence, and a body does not"() {
      const { world, player } = walled({ radius: 0.2, every: 1 });
      expect(world.act(player, "pick_up", on(world.spawn("log", east(1))))).toEqual(OK);
      expect(world.act(player, "sit", on(world.spawn("chair", east(1))))).toEqual(refused("blocked"));
    },
    "a leap goes round a lone mast"() {
      const { world, sailor, fit } = crewedBoat();
      const [mast, chair] = [fit("mast", 1, 0), fit("chair", 2, 0)];
      expect(world.act(sailor, "sit", on(chair))).toEqual(OK);
      for (let tick = 0; tick < 8; tick++, world.step())
        expect(sim.distance(sailor, mast)).toBeGreaterThan(mast.radius);
      expect([sailor.x, sailor.z]).toEqual([2, 0]);
    },
    "getting up"() {
      const scene = seatedAtWall();
      expect(scene.world.act(scene.player, "release")).toEqual(OK);
      expectStillWest(scene);
    },
  },
  direction() {
    const scene = seatedAtWall();
    scene.world.move(scene.player, 1, 0);
    expectStillWest(scene);
  },
  rejoin: {
    "from a seat"() {
      const scene = seatedAtWall();
      rejoin(scene.player);
      expectStillWest(scene);
    },
    "to where a rock has come"() {
      const { world, player } = ashore("locator");
      world.leave(player);
      const rock = world.spawn("sea_stack", { x: ASHORE.x + 2.2, z: 0 });
      expect(sim.distance(world.join(player.name), rock)).toBeCloseTo(2);
    },
  },
  library() {
    const scene = walled();
    const { world, player } = scene;
    expect([
      sim.startOccupy(player, world.spawn("chair", east(1.1))),
      sim.takeWheel(player, world.spawn("steering_wheel", east(1.1, 1))),
      sim.enterPool(world.spawn("hot_spring", east(4)), player),
    ]).toEqual(["blocked", "blocked", "blocked"]);
    expectStillWest(scene);
  },
  edit() {
    const scene = seatedAtWall();
    sim.setSockets(scene.chair, [{ name: "seat", x: 2, pose: "chair" }]);
    expectStillWest(scene);
  },
  admin() {
    const scene = seatedAtWall();
    scene.world.command({ type: "remove", id: scene.chair.id });
    expectStillWest(scene);
  },
  map() {
    const at = (prefab, point, properties) => ({ prefab, ...point, properties });
    const world = fromMap(
      at("sea_stack", west(0), { radius: 0.5 }),
      at("chair", east(1.1)),
      at("deckhand", west(1.1)),
    );
    expectStillWest({ world, player: world.entity(3) });
  },
  load() {
    const scene = seatedAtWall();
    const [world, player] = reloaded(scene.world, scene.player);
    world.move(player, 1, 0);
    expectStillWest({ world, player });
  },
};

// Drowning

function overboard() {
  const world = coast();
  return { world, player: playerAt(world, OFFSHORE) };
}

/** The tick at which a victim has control again, and what the sea has cost it. */
function fateOf(player) {
  const { world } = player;
  until(world, () => player.hasTag("drowning"));
  until(world, () => !player.hasTag("drowning"));
  return { tick: world.tick, health: healthOf(player), wet: field(player, "wetness") > 90 };
}

function expectSameFate(makeScene, tryToEscape) {
  const [stays, tries] = [makeScene(), makeScene()];
  tryToEscape(tries);
  const fate = fateOf(stays.player);
  expect([fateOf(tries.player), fate.health]).toEqual([fate, 125]);
}

const drowning = {
  action: () =>
    expectSameFate(overboard, ({ world, player }) => {
      expect(world.act(player, "sit", on(world.spawn("locator", OFFSHORE)))).toEqual(refused("busy"));
    }),
  direction: () => expectSameFate(overboard, ({ world, player }) => world.move(player, -1, 0)),
  rejoin: {
    "in the water": () => expectSameFate(overboard, ({ player }) => rejoin(player)),
    "on a sinking boat"() {
      function sinking() {
        const { boat, sailor } = crewedBoat();
        sim.setHealth(boat, 0);
        return { player: sailor };
      }
      expectSameFate(sinking, ({ player }) => rejoin(player));
    },
    "in a hop that falls short"() {
      function fallingShort() {
        const { world, sailor } = crewedBoat();
        sailor.moveTo({ x: 3.5, z: 0 });
        sailor.addTag("amphibious");
        expect(sim.disembark(sailor, { x: OFFSHORE.x + 7, z: 0 })).toBeUndefined();
        until(world, () => sailor.hasTag("airborne"));
        sailor.removeTag("amphibious");
        return { player: sailor };
      }
      expectSameFate(fallingShort, ({ player }) => rejoin(player));
    },
  },
  library() {
    const { world, player } = overboard();
    const chair = world.spawn("chair", ASHORE);
    expect(sim.startOccupy(player, chair)).toBeUndefined();
    world.run({ seconds: 4 });
    expect([field(player, "host"), player.hasTag("drowning")]).toEqual([chair.id, false]);
  },
  edit: () => expectSameFate(overboard, ({ player }) => player.removeTag("drowning")),
  admin() {
    const { world, player } = ashore("locator");
    world.command({ type: "update", id: player.id, to: OFFSHORE });
    expect(fateOf(player).health).toBe(125);
  },
  map: () => expect(fateOf(fromMap({ prefab: "deckhand", ...OFFSHORE }).entity(1)).health).toBe(125),
  load: () =>
    expectSameFate(overboard, (scene) => {
      scene.player = reloaded(scene.world, scene.player)[1];
    }),
};

// Burning

function burningFittings() {
  const scene = crewedBoat();
  const [chair, wheel] = [scene.fit("chair"), scene.fit("steering_wheel", -1)];
  for (const fitting of [chair, wheel]) sim.ignite(fitting);
  return { ...scene, chair, wheel };
}

const burning = {
  action() {
    const { world, sailor, chair, wheel } = burningFittings();
    expect([world.act(sailor, "sit", on(chair)), world.act(sailor, "take_wheel", on(wheel))]).toEqual(
      Array(2).fill(refused("burning")),
    );
  },
  direction: "A direction takes no place and works nothing.",
  rejoin() {
    const { world, sailor, wheel } = steeredBoat();
    world.command({ type: "suspend", id: sailor.id });
    sim.ignite(wheel);
    expect(field(world.join(sailor.name), "occupying")).toBeUndefined();
  },
  library() {
    const { sailor, chair, wheel } = burningFittings();
    expect([sim.startOccupy(sailor, chair), sim.takeWheel(sailor, wheel)]).toEqual(["burning", "burning"]);
  },
  edit: {
    "a fire's length"() {
      const { world, chair, wheel } = burningFittings();
      chair.edit(sim.Burnable).seconds = 2;
      wheel.edit(sim.Burnable).seconds = null;
      expect(until(world, () => chair.hasTag("burnt"))).toBe(60);
      world.skipTime(60);
      stepSoundly(world);
      expect(wheel.tags).toContain("fire");
    },
    "a burnt mast's sail"() {
      const { world, fit } = crewedBoat();
      const mast = fit("mast");
      mast.addTag("burnt");
      mast.edit(sim.Sail).openness = 1;
      stepSoundly(world);
      expect(field(mast, "openness")).toBe(0);
    },
    "a wheel that is tagged by hand"() {
      const { world, sailor, wheel } = steeredBoat();
      wheel.addTag("fire");
      stepSoundly(world);
      expect(field(sailor, "occupying")).toBeUndefined();
    },
  },
  admin() {
    const spawn = { type: "spawn", prefab: "chair", ...ASHORE, properties: { tags: "fire" } };
    expect(coast().command(spawn).reason).toBe("malformed");
  },
  map: () =>
    expect(() => fromMap({ prefab: "chair", ...ASHORE, properties: { tags: "burnt" } })).toThrow(/burnt/),
  load() {
    const scene = burningFittings();
    const [world, sailor, chair] = reloaded(scene.world, scene.sailor, scene.chair);
    expect(sim.startOccupy(sailor, chair)).toBe("burning");
    expect(until(world, () => chair.hasTag("burnt"))).toBe(300);
  },
};

// Membership

const membership = {
  action() {
    const { world, boat, sailor } = crewedBoat();
    const [oar] = sim.carried(sailor);
    world.act(sailor, "drop", { item: "oar" });
    expect(oar.platform?.id).toBe(boat.id);
  },
  direction() {
    const { world, boat } = crewedBoat({ at: { x: 4.3, z: 0 } });
    const player = playerAt(world, { x: -1, z: 0 });
    world.move(player, 1, 0);
    until(world, () => player.platform === boat, 60);
    stepSoundly(world);
  },
  rejoin() {
    const { world, boat, board } = crewedBoat();
    const player = board(3.4, 0);
    world.leave(player);
    boat.radius = 1.5;
    expect(world.join(player.name).platform?.id).toBe(boat.id);
    stepSoundly(world);
  },
  library() {
    const { boat, fit } = crewedBoat();
    const [near, far] = [fit("chair", 3), fit("chair", 5)];
    const aboard = () => [near, far].map((chair) => chair.platform === boat);
    boat.radius = 6;
    sim.updateRiders(boat);
    expect(aboard()).toEqual([true, true]);
    boat.radius = 2;
    sim.updateRiders(boat);
    expect(aboard()).toEqual([false, false]);
  },
  edit: {
    "a deck shrinks"() {
      const { world, boat, sailor, board } = crewedBoat();
      const player = board(3.4, 0);
      world.run({ seconds: 1 });
      boat.radius = 1.5;
      stepSoundly(world);
      expect([sailor.platform === boat, player.hasTag("drowning")]).toEqual([true, true]);
    },
    "a deck grows"() {
      const { world, boat, fit } = crewedBoat();
      const [chair, log] = [fit("chair", 5), fit("log", -5)];
      world.run({ seconds: 1 });
      boat.radius = 7;
      stepSoundly(world);
      expect([chair.platform === boat, sim.distance(log, boat)]).toEqual([true, expect.closeTo(7.3)]);
    },
    "a rock grows"() {
      const { world, boat, fit } = crewedBoat();
      const rock = fit("sea_stack", 6);
      world.run({ seconds: 1 });
      rock.radius = 4;
      stepSoundly(world);
      expect(sim.distance(boat, rock)).toBeGreaterThan(7.999);
    },
  },
  admin() {
    const { world, boat } = crewedBoat();
    const chair = world.spawn("chair", ASHORE);
    world.command({ type: "update", id: chair.id, to: OFFSHORE });
    expect(chair.platform?.id).toBe(boat.id);
  },
  map() {
    const [boat, log] = fromMap(
      { prefab: "log", ...OFFSHORE },
      { prefab: "boat", ...OFFSHORE },
    ).entities.values();
    expect(log.platform?.id).toBe(boat.id);
  },
  load() {
    const { boat, fit } = crewedBoat();
    const [world, , chair] = loadedWith(
      boat,
      (saved) => Object.assign(saved, { radius: 1.5 }),
      fit("chair", 3),
    );
    stepSoundly(world);
    expect(chair.platform?.id).toBeUndefined();
  },
};

// Derived tags

const derivedTags = {
  action() {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    expect(thing.tags).not.toContain("cansit");
  },
  direction() {
    const { world, sailor, wheel } = steeredBoat();
    world.move(sailor, 1, 0);
    expect([sailor.hasTag("steeringboat"), wheel.hasTag("occupied")]).toEqual([false, false]);
  },
  rejoin() {
    const { world, raft, mate } = fullRaft();
    world.leave(mate);
    expect(raft.tags).not.toContain("walkableplatform_full");
    world.join(mate.name);
    expect(raft.tags).toContain("walkableplatform_full");
  },
  library() {
    const { world, thing, player } = ashore("chair");
    world.act(player, "sit", on(thing));
    sim.setSockets(thing, [...sim.socketsOf(thing), { name: "arm", z: 1, pose: "stool" }]);
    expect([thing.hasTag("cansit"), field(player, "socket")]).toEqual([true, "seat"]);
  },
  edit: {
    "of a component"() {
      const { world, boat, fit } = crewedBoat();
      const mast = fit("mast");
      world.run({ seconds: 1 });
      mast.edit(sim.Sail).openness = 1;
      stepSoundly(world);
      expect([mast.hasTag("sail_open"), sim.velocityOf(boat).x > 0]).toEqual([true, true]);
      boat.edit(sim.Health).value = 0;
      stepSoundly(world);
      expect(boat.tags).toContain("dead");
    },
    "of the tag itself"() {
      const { world, boat, sailor, wheel, fit } = steeredBoat();
      world.run({ seconds: 1 });
      const tagsByEntity = [
        [boat, "boat walkableplatform walkableplatform_full dead"],
        [sailor, "player steeringboat drowning washed_ashore leaping heaving dead walkableplatform"],
        [wheel, "steeringwheel occupied place_locked"],
        [fit("mast", 2, 2), "solid sail_open sail_closed sail_transitioning"],
        [fit("chair", 2, -2), "cansit fitting"],
        [fit("log", -2, -2), "item"],
      ];
      for (const [entity, tags] of tagsByEntity) {
        const before = [...entity.tags];
        for (const tag of tags.split(" ")) {
          entity.setTag(tag, !entity.hasTag(tag));
          world.step();
          expect([tag, ...entity.tags]).toEqual([tag, ...before]);
        }
      }
      stepSoundly(world);
    },
  },
  admin() {
    const { world, raft, mate } = fullRaft();
    world.command({ type: "remove", id: mate.id });
    expect(raft.tags).not.toContain("walkableplatform_full");
  },
  map() {
    for (const tags of ["cansit", "bird_occupiable", "hermit_crab_occupiable"])
      expect(() => fromMap({ prefab: "chair", ...ASHORE, properties: { tags } })).toThrow(tags);
  },
  load() {
    const { thing } = ashore("chair");
    const [, chair] = loadedWith(thing, (saved) =>
      Object.assign(saved, { tags: ["fitting", "walkableplatform"] }),
    );
    expect([...chair.tags]).toEqual([...thing.tags]);
  },
};

describe.each(Object.entries({ capacity, locks, obstacles, drowning, burning, membership, derivedTags }))(
  "%s",
  (_, cells) => {
    test("has a cell for every route", () => expect(Object.keys(cells)).toEqual(ROUTES));

    for (const [route, cell] of Object.entries(cells)) {
      if (typeof cell === "function") test(route, cell);
      else if (typeof cell === "object")
        for (const [how, run] of Object.entries(cell)) test(`${route}: ${how}`, run);
    }
  },
);

describe("a place that is full for others is not so for its holder", () => {
  test.each(["chair", "stool"])("on a %s, who changes pose and calls off a hop", (prefab) => {
    const { world, thing: seat, player, beside } = ashore(prefab);
    world.act(player, "sit", on(seat));
    world.run({ seconds: 1 });
    expect(world.act(player, "sit", on(seat, { pose: "floor" }))).toEqual(OK);
    world.act(player, "release");
    expect(world.act(player, "sit", on(seat))).toEqual(OK);
    world.run({ seconds: 1 });
    expect([field(player, "pose"), sim.distance(player, seat)]).toEqual(["floor", 0]);
    expect(world.act(beside(), "sit", on(seat))).toEqual(refused("occupied"));
    expect(sim.offeredActions(seat).has("sit")).toBe(false);
  });

  test.each([
    ["steering_wheel", {}, "take_wheel", OK, "occupied"],
    ["hot_spring", { capacity: 1 }, "bathe", refused("already_done"), "NOSPACE"],
  ])("at a %s", (prefab, properties, action, again, forOthers) => {
    const { world, thing, player, beside } = ashore(prefab, properties);
    world.act(player, action, on(thing));
    world.run({ seconds: 1 });
    expect(world.act(player, action, on(thing))).toEqual(again);
    expect(world.act(beside(), action, on(thing))).toEqual(refused(forOthers));
  });
});

test.each([
  [1.5, false],
  [0.3, true],
])("a deck that shrinks to %s u loses what is left over water, as in sinking", (radius, drowns) => {
  const { world, boat, fit, board } = crewedBoat();
  const [wheel, chair] = [fit("steering_wheel", 0, 3), fit("chair", 3, 0)];
  const lost = [wheel, chair, fit("mast", -3, 0), fit("anchor", -2, -2), fit("boat_leak", 0, -3)];
  const [log, stool, buoy] = [fit("log", 2, -2), fit("stool", 0.2, 0), fit("chair", 6, 0)];
  const crew = [board(0, 2), board(2, 0)];
  expect([sim.takeWheel(crew[0], wheel), sim.startOccupy(crew[1], chair)]).toEqual([undefined, undefined]);
  world.run({ seconds: 1 });
  boat.radius = radius;
  stepSoundly(world);
  world.run({ seconds: 1 });
  expect(lost.filter((each) => !each.removed)).toEqual([]);
  // Those who lose a place leap to the deck, if there is room to stand on it.
  expect(crew.map((each) => [each.hasTag("drowning"), each.platform === boat, each.occupying])).toEqual(
    crew.map(() => [drowns, !drowns, undefined]),
  );
  expect([log.hasTag("floating"), stool.platform === boat, buoy.removed]).toEqual([true, true, false]);
});

test("coming to need air, or ceasing to swim, takes effect at sea", () => {
  const world = coast();
  const [ghost, swimmer] = [playerAt(world, ASHORE), playerAt(world, OFFSHORE, "amphibious")];
  ghost.drop(sim.Drownable);
  ghost.teleport(OFFSHORE);
  const merman = playerAt(world, OFFSHORE, "invincible");
  world.step();
  ghost.add(sim.Drownable);
  swimmer.removeTag("amphibious");
  merman.addTag("amphibious");
  stepSoundly(world);
  const states = [ghost, swimmer, merman].map((each) =>
    ["drowning", "swimming"].filter((tag) => each.hasTag(tag)),
  );
  expect(states).toEqual([["drowning"], ["drowning"], ["swimming"]]);
});

test.each([
  ["setHealth", (boat) => sim.setHealth(boat, 100)],
  ["giveHealth", (boat) => sim.giveHealth(boat, 100)],
  ["an edit", (boat) => Object.assign(boat.edit(sim.Health), { value: 100 })],
])("a sinking boat stays dead after %s, and dies once", (_, heal) => {
  const { world, boat } = crewedBoat();
  const heard = listen(world);
  sim.setHealth(boat, 0);
  world.step();
  heal(boat);
  stepSoundly(world);
  expect([boat.hasTag("dead"), healthOf(boat), heard("death").length]).toEqual([true, 0, 1]);
});

test("an edit revives a creature", () => {
  const { world, thing: deckhand } = ashore("deckhand");
  sim.setHealth(deckhand, 0);
  world.step();
  deckhand.edit(sim.Health).value = 10;
  stepSoundly(world);
  expect([deckhand.hasTag("dead"), healthOf(deckhand)]).toEqual([false, 10]);
});

test.each([
  [1200, 5, 3],
  [5, 10, 8],
  [null, 5, 5],
  [5, null, null],
])("a bird with %s s to live, edited to %s after 2 s in a cage, has %s s left", (before, after, left) => {
  const { world, thing: cage } = ashore("cage");
  const bird = world.spawn("bird", ASHORE);
  bird.edit(sim.Occupier).perishSeconds = before;
  sim.putInCage(cage, bird);
  world.run({ seconds: 2 });
  const [loaded, caged] = reloaded(world, bird);
  caged.edit(sim.Occupier).perishSeconds = after;
  loaded.run({ seconds: (left ?? 20) - 0.2 });
  expect(caged.removed).toBe(false);
  loaded.run({ seconds: 0.4 });
  expect(caged.removed).toBe(left !== null);
});

test.each([
  ["its socket is dropped", "chair", "sit", (seat) => sim.setSockets(seat, [{ name: "arm", pose: "stool" }])],
  ["the game calls leavePool", "hot_spring", "bathe", sim.leavePool],
  ["the capacity falls", "hot_spring", "bathe", (pool) => sim.setPoolCapacity(pool, 0)],
])("a lock ends when %s", (_, prefab, action, end) => {
  const { world, thing, player } = ashore(prefab);
  world.act(player, action, on(thing));
  expect(sim.lockPlace(player)).toBeUndefined();
  end(thing, player);
  world.run({ seconds: 1 });
  expect([player.occupying, player.hasTag("place_locked")]).toEqual([undefined, false]);
});

test("a game's platform carries riders through an obstacle, and a growing boat pushes flotsam aside", () => {
  const { world, boat, sailor } = crewedBoat();
  const log = world.spawn("log", { x: 106, z: 0 });
  boat.radius = 7;
  world.step();
  expect([log.platform, log.x]).toEqual([undefined, expect.closeTo(107.3)]);

  const deck = world.spawn("locator", { x: 200, z: 0 });
  deck.add(sim.WalkablePlatform);
  sailor.teleport(deck);
  world.spawn("sea_stack", { x: 210, z: 0 });
  while (deck.x < 220) {
    deck.moveTo({ x: deck.x + 0.25, z: 0 });
    world.step();
  }
  expect(sailor.position).toEqual({ x: 220, z: 0 });
});

test("a leap goes round a post on the side that is clear", () => {
  const { world, thing: chair, player } = ashore("chair");
  const rockAt = (x, z, radius) => world.spawn("sea_stack", { x: ASHORE.x + x, z, properties: { radius } });
  // The line ends close by the post, and a swerve to its nearer side would end in the rock.
  rockAt(-0.2, -0.3, 0.25);
  const rock = rockAt(-0.6, 1.2, 1);
  player.teleport({ x: ASHORE.x + 0.6, z: 0 });
  expect(world.act(player, "sit", on(chair))).toEqual(OK);
  for (let tick = 0; tick < 8; tick++) {
    expect(sim.distance(player, rock)).toBeGreaterThan(1);
    world.step();
  }
  expect(sim.distance(player, chair)).toBeCloseTo(0);
});

test("a boat that sinks at the limit of all coordinates leaves its wreckage within it", () => {
  const world = coast();
  const boat = world.spawn("grass_boat", OFFSHORE);
  sim.setHealth(boat, 0);
  world.run({ seconds: 3.5 });
  for (let tick = 0; !boat.removed && tick < 30; tick++) {
    boat.moveTo({ x: sim.MAX_COORDINATE_U, z: sim.MAX_COORDINATE_U });
    world.step();
  }
  expect(boat.removed).toBe(true);
});
