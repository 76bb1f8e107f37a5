import { distance, embark, setHealth } from "keelson/sim";
import { expect, test } from "vitest";
import { ASHORE, coast, crewedBoat, field, healthOf, isAshore, OFFSHORE, until } from "./scenes.ts";

function aboard(options) {
  const scene = crewedBoat(options);
  const ana = scene.world.join("ana");
  ana.teleport({ x: scene.boat.x - 1, z: 2 });
  return { ...scene, ana };
}

test("newcomers start apart, near the spawn point, and one key is one player", () => {
  const world = coast();
  const [ana, ben] = [world.join("ana"), world.join("ben")];
  expect([ana.position, field(ana, "name")]).toEqual([ASHORE, "ana"]);
  expect(distance(ana, ben)).toBeGreaterThan(1.5);
  expect(world.join("ana")).toBe(ana);
});

test("a player who leaves aboard comes back to the same spot on deck, 500 u on", () => {
  const { world, boat, fit, ana } = aboard();
  fit("malbatross_mast", 2, 0, { open: true });
  world.leave(ana);
  expect(boat.riders).not.toContain(ana);
  until(world, () => boat.x > 600, 5000);
  world.join("ana");
  expect([ana.platform, ana.x, ana.z]).toEqual([boat, expect.closeTo(-1), expect.closeTo(2)]);
});

test.each([
  ["is sinking", 1],
  ["has sunk", 10],
])("a player whose boat %s comes back to a safe shore", (_, seconds) => {
  const { world, boat, ana } = aboard();
  world.leave(ana);
  setHealth(boat, 0);
  world.run({ seconds });
  world.join("ana");
  expect([isAshore(ana), ana.hasTag("drowning"), healthOf(ana)]).toEqual([true, false, 150]);
});

test("a player who leaves in mid-hop or in the water comes back on its feet", () => {
  const { world, boat, ana } = aboard({ at: { x: 6, z: 0 } });
  ana.teleport({ x: -0.5, z: 0 });
  embark(ana, boat);
  until(world, () => ana.x > 0.5);
  world.leave(ana);
  expect(world.join("ana").platform).toBe(boat);
  ana.teleport(OFFSHORE);
  world.leave(ana);
  expect([isAshore(world.join("ana")), ana.hasTag("drowning")]).toEqual([true, false]);
});

test("a player who dies starts again at full health", () => {
  const { ana } = aboard();
  setHealth(ana, 0);
  expect([isAshore(ana), healthOf(ana), ana.hasTag("dead")]).toEqual([true, 150, false]);
});

test.each([
  ["its limit of absent players", { absentPlayers: 1 }],
  ["its limit of entities", { entities: 8 }],
])("at %s, a world forgets the one who has been away longest", (_, limits) => {
  const world = coast({ tuning: { limits } });
  const [ana, ben] = [world.join("ana"), world.join("ben")];
  world.leave(ana);
  world.leave(ben);
  world.join("cai");
  expect([ana.removed, ben.removed, world.entities.size]).toEqual([true, false, 8]);
});
