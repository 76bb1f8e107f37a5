import { createWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { ASHORE, ashore, coast, crewedBoat, OFFSHORE, OK, on, refused, together } from "../../scenes.ts";

describe("commands", () => {
  test("a full queue refuses, and still lets a player leave", () => {
    const { world, thing, player } = ashore("chair", {}, { tuning: { limits: { queuedCommands: 1 } } });
    const sit = [player, "sit", on(thing)];
    expect(together(world, sit, sit)).toEqual([refused("queue_full"), OK]);
    world.submit({ type: "move", id: player.id, x: 0, z: 0 });
    world.leave(player);
    expect(player.inLimbo).toBe(true);
  });

  test.each([
    ["unknown_prefab", { type: "spawn", prefab: "kraken", ...ASHORE }],
    ["malformed", { type: "spawn", prefab: "raft", ...OFFSHORE, properties: { capacity: -1 } }],
    ["malformed", { type: "spawn", prefab: "chair", ...ASHORE, properties: { tags: ["cansit"] } }],
    ["malformed", { type: "spawn", prefab: "chair", ...ASHORE, rotation: Number.NaN }],
    ["out_of_bounds", { type: "spawn", prefab: "chair", x: 1e6, z: 0 }],
    ["out_of_bounds", { type: "update", id: 1, to: { x: Number.NaN, z: 0 } }],
    ["malformed", { type: "update", id: 1, health: Number.NaN }],
    ["malformed", { type: "skip_time", seconds: Number.NaN }],
    ["wrong_target", { type: "leave", id: 1 }],
    ["no_such_entity", { type: "remove", id: 999 }],
  ])("an operator is told %s for %j", (reason, command) => {
    expect(crewedBoat().world.command(command)).toMatchObject(refused(reason));
  });

  test("a full world refuses spawns and newcomers", () => {
    const { world } = ashore("chair", {}, { tuning: { limits: { entities: 5 } } });
    expect(world.command({ type: "spawn", prefab: "chair", ...ASHORE })).toMatchObject(
      refused("entity_limit"),
    );
    expect(world.command({ type: "join", key: "late" })).toMatchObject(refused("entity_limit"));
  });

  test("the last newcomer under a low limit gets its whole kit", () => {
    const [tight, roomy] = [1, 100].map((entities) => {
      const world = createWorld({ map: "open-sea", tuning: { limits: { entities } } });
      expect(world.command({ type: "join", key: "first" })).toMatchObject(OK);
      return [...world.entities.values()].map(({ prefab }) => prefab);
    });
    expect(tight).toEqual(roomy);
    expect(tight?.length).toBeGreaterThan(2);
  });

  test.each([
    [5, 1005],
    [1500, 3000],
  ])("with a limit of %i entities, a runaway is stopped at %i", (entities, ceiling) => {
    const world = coast({ tuning: { limits: { entities } } });
    expect(() => {
      for (let count = 0; count <= ceiling; count++) world.spawn("locator", ASHORE);
    }).toThrow(`Cannot spawn locator: the world is far past its limit of ${entities} entities`);
    expect(world.entities.size).toBe(ceiling);
  });
});

test.each([{ second: 5 }, 5, undefined])("running a world for %j says what run takes", (time) => {
  expect(() => coast().run(time)).toThrow("world.run takes { seconds } or { ticks }");
});
