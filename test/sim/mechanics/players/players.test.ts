import { carried, definePlugin, distance, embark, Player, setHealth } from "keelson/sim";
import { expect, test } from "vitest";
import {
  ASHORE,
  ashore,
  coast,
  crewedBoat,
  field,
  healthOf,
  isAshore,
  OFFSHORE,
  until,
} from "../../scenes.ts";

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

test("a player who leaves in mid-hop or in the water comes back on its feet, once that is over", () => {
  const { world, boat, ana } = aboard({ at: { x: 6, z: 0 } });
  ana.teleport({ x: -0.5, z: 0 });
  embark(ana, boat);
  until(world, () => ana.x > 0.5);
  world.leave(ana);
  until(world, () => ana.inLimbo, 30);
  expect(world.join("ana").platform).toBe(boat);
  ana.teleport(OFFSHORE);
  world.leave(ana);
  until(world, () => ana.inLimbo, 215);
  expect([isAshore(world.join("ana")), ana.hasTag("drowning"), healthOf(ana)]).toEqual([true, false, 125]);
});

test("a player who dies starts again at full health", () => {
  const { ana } = aboard();
  setHealth(ana, 0);
  expect([isAshore(ana), healthOf(ana), ana.hasTag("dead")]).toEqual([true, 150, false]);
});

test("player_joined finds a player ready, and is paired with player_left", () => {
  const seen = [];
  const note = (player, what) => seen.push([what, player.name, carried(player).length, player.position.x]);
  const on = {
    player_joined: (player, { first }) => note(player, first ? "new" : "back"),
    player_left: (player) => note(player, "left"),
  };
  const world = coast({ plugins: [definePlugin({ name: "doorbell", on })] });
  const ana = world.join("ana");
  ana.teleport({ x: -10, z: 0 });
  world.command({ type: "suspend", id: ana.id });
  world.join("ana");
  world.leave(ana);
  world.remove(world.join("ana"));
  expect(seen).toEqual([
    ["new", "ana", 3, -20],
    ...["left", "back", "left"].map((what) => [what, "ana", 3, -10]),
  ]);
});

test("a player's time played stops at the most that a save can hold", () => {
  const { world, player } = ashore("chair");
  player.edit(Player).playedTicks = Number.MAX_SAFE_INTEGER;
  world.leave(player);
  expect(player.get(Player).playedTicks).toBe(Number.MAX_SAFE_INTEGER);
});
