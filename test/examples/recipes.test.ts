import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createWorld, distance, loadWorld, release, velocityOf } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { afterAll, describe, expect, test } from "vitest";
import { blocksOf } from "../support/manual.ts";

// What the recipes say of their plugins. The package suite runs each recipe's own script.

const dir = mkdtempSync(join(tmpdir(), "keelson-recipes-"));
afterAll(() => rmSync(dir, { recursive: true }));

const [doors, fishing, barges, passengers] = await Promise.all(
  ["door", "station", "moving-platform", "npc"].map(async (recipe) => {
    const [{ name, code }] = blocksOf(`docs/recipes/${recipe}.md`);
    writeFileSync(join(dir, name), code);
    return (await import(join(dir, name))).default;
  }),
);
const rules = { map: "open-sea", plugins: [doors, fishing, barges, passengers] };
const SEA = { x: 160, z: 0 };

function aboard(prefab, world = createWorld(rules), ana = world.join("ana")) {
  const boat = world.spawn("boat", SEA);
  const thing = world.spawn(prefab, { x: 161, z: 0 });
  ana.teleport(SEA);
  const use = (action) => world.act(ana, action, { target: thing.id });
  return { world, boat, thing, ana, use };
}

describe("the door", () => {
  test("pushes clear a player that it closes on", () => {
    const { thing, ana, use } = aboard("door");
    use("use_door");
    ana.teleport(thing.position);
    expect(use("use_door")).toEqual({ ok: true });
    expect(Math.abs(ana.x - thing.x)).toBeGreaterThanOrEqual(0.59);
  });

  test.each([
    [[], false],
    [["ignorewalkableplatforms"], true],
  ])("open in the sea with the tags %j, stays where it is under a barge: %s", (tags, stays) => {
    const world = createWorld(rules);
    const gate = world.spawn("door", { x: 150, z: 10, properties: { tags } });
    gate.edit(doors.components[0]).open = true;
    world.spawn("barge", SEA);
    world.run({ seconds: 12 });
    expect(distance(gate.position, { x: 150, z: 10 }) === 0).toBe(stays);
  });
});

describe("the station", () => {
  test.each([
    ["walks off", ({ world, ana }) => world.move(ana, -1, 0)],
    ["leaves the game", ({ world, ana }) => world.leave(ana)],
    ["loses the rod", ({ world, thing }) => world.remove(thing)],
    ["does something else", ({ world, ana }) => world.act(ana, "row", { x: 170, z: 0 })],
  ])("is freed when the angler %s", (_, end) => {
    const scene = aboard("rod");
    scene.use("take_rod");
    expect(scene.ana.hasTag("fishing")).toBe(true);
    end(scene);
    scene.world.run({ ticks: 5 });
    expect([scene.ana.hasTag("fishing"), scene.thing.occupants]).toEqual([false, []]);
  });

  test("puts the angler behind the rod on a turned deck, and is saved", () => {
    const { world, boat, thing, ana, use } = aboard("rod");
    boat.moveTo(boat, 2);
    use("take_rod");
    expect(distance(ana, { x: 0, z: 0 })).toBeCloseTo(0);
    expect(loadWorld(world.save(), rules).entity(ana.id).occupying.host.id).toBe(thing.id);
  });

  test("offers a client reel_in once a fish bites", async () => {
    const server = new TestServer(rules);
    const { game, player } = await server.join("ana");
    const { thing } = aboard("rod", server.world, player);
    const offered = () =>
      game.prompts().flatMap(({ action, target }) => (target.id === thing.id ? action : []));
    await server.until(() => offered().includes("take_rod"));
    await server.wait(game.act("take_rod", { target: thing.id }));
    expect(offered()).toEqual([]);
    await server.until(() => offered().includes("reel_in"));
  });
});

test("the barge has the velocity of its travel, and pushes a boat out of its way", () => {
  const world = createWorld(rules);
  const [barge, boat] = [world.spawn("barge", SEA), world.spawn("boat", { x: 150, z: 10 })];
  world.run({ seconds: 8 });
  expect(distance(velocityOf(barge), { x: 0, z: 0 })).toBeCloseTo(2);
  expect(distance(boat, { x: 150, z: 10 })).toBeGreaterThan(4);
});

test("the passenger sits down again after it is thrown off", () => {
  const { world, thing } = aboard("chair");
  const passenger = world.spawn("passenger", { x: 158, z: 0 });
  world.run({ seconds: 3 });
  release(passenger, "evicted");
  expect(passenger.occupying).toBeUndefined();
  world.run({ seconds: 3 });
  expect(passenger.occupying.host).toBe(thing);
});
