import * as sim from "keelson/sim";
import { expect } from "vitest";
import { ASHORE, ashore, coast, crewedBoat, equip, OK, on, playerAt, refused, reloaded } from "../scenes.ts";
import { fromMap, rejoin, testEveryRoute } from "./routes.ts";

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

testEveryRoute("obstacles", obstacles);
