import * as sim from "keelson/sim";
import { expect } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  isAshore,
  OFFSHORE,
  on,
  playerAt,
  refused,
} from "../scenes.ts";
import { fromMap, fullRaft, loadedWith, stepSoundly, testEveryRoute } from "./routes.ts";

const crewOf = (deck) => deck.riders.filter((rider) => rider.hasTag("character"));
const isSafeAshore = (character) => isAshore(character) && !character.hasTag("drowning");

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

testEveryRoute("capacity", capacity);
