import * as sim from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Invariants } from "../../chaos/invariants.ts";
import { ASHORE, coast, crewedBoat, reloaded } from "../scenes.ts";

const ROUTES = ["action", "direction", "rejoin", "library", "edit", "admin", "map", "load"];

export const fromMap = (...objects) =>
  sim.createWorld({ map: { terrain: coast().terrain.data, spawnPoints: [ASHORE], objects } });

export function rejoin(player) {
  player.world.leave(player);
  player.world.join(player.name);
}

/** The world and its entities after a load of its save, in which `change` has altered the record of `entity`. */
export function loadedWith(entity, change, ...others) {
  const save = JSON.parse(entity.world.save());
  change(save.entities.find(({ id }) => id === entity.id));
  const world = sim.loadWorld(JSON.stringify(save));
  return [world, ...[entity, ...others].map(({ id }) => world.entity(id))];
}

/** Runs a tick, after which the world must be sound and must be what a fresh load gives. */
export function stepSoundly(world) {
  world.step();
  expect(new Invariants().check(world)).toBeUndefined();
  expect(reloaded(world)[0].hash()).toBe(world.hash());
}

export function fullRaft(options) {
  const scene = crewedBoat({ prefab: "raft", ...options });
  return { ...scene, raft: scene.boat, mate: scene.board(1, 0), outsider: scene.world.join("outsider") };
}

/** Tests a rule by every route. A cell is a test, a group of tests, or a text that says why the case cannot arise. */
export function testEveryRoute(rule, cells) {
  describe(rule, () => {
    test("has a cell for every route", () => expect(Object.keys(cells)).toEqual(ROUTES));

    for (const [route, cell] of Object.entries(cells)) {
      if (typeof cell === "function") test(route, cell);
      else if (typeof cell === "object")
        for (const [how, run] of Object.entries(cell)) test(`${route}: ${how}`, run);
    }
  });
}
