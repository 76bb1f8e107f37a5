import { carried, definePlugin, distance, embark, loadWorld, setHealth } from "keelson/sim";
import { describe, expect, test } from "vitest";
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

describe("a flood of guests", () => {
  const rules = { tuning: { limits: { absentPlayers: 4 } } };

  function visit(world, key, { times = 1, seconds = 0 } = {}) {
    let player;
    for (let time = 0; time < times; time++) {
      player = world.join(key);
      world.run({ seconds });
      world.leave(player);
    }
    return player;
  }

  test.each([1, 5])("who each join %i times pushes out no account and no regular", (times) => {
    const world = coast(rules);
    const known = [
      visit(world, "guest:passing"),
      visit(world, "user:ana"),
      visit(world, "guest:stayed", { seconds: 300 }),
      visit(world, "guest:returned", { times: 2 }),
    ];
    for (let guest = 0; guest < 12; guest++) visit(world, `guest:${guest}`, { times });
    expect(known.map((player) => player.removed)).toEqual([true, false, false, false]);
  });

  test("pushes out nobody from a save that kept no count of visits", () => {
    const before = coast(rules);
    const { id } = visit(before, "guest:old");
    const text = before.save().replace(/,"left":.*?"cameBack":false/, "");
    expect(text).not.toContain("playedTicks");
    const world = loadWorld(text, rules);
    for (let guest = 0; guest < 8; guest++) visit(world, `guest:${guest}`, { times: 2 });
    expect(world.entities.has(id)).toBe(true);
  });
});
