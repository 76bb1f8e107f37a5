import { carried, loadWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { coast } from "../../scenes.ts";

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

test("guests who drop their kit and leave never fill a world, and push out no absent regular", () => {
  const world = coast({ tuning: { limits: { entities: 30, absentPlayers: 3 } } });
  const regular = world.join("user:1");
  world.leave(regular);
  for (let visit = 0; visit < 40; visit++) {
    const guest = world.join(`guest:${visit}`);
    for (const { prefab } of carried(guest)) world.act(guest, "drop", { item: prefab });
    world.leave(guest);
    expect(world.entities.size).toBeLessThan(30 + 4);
  }
  expect(regular.removed).toBe(false);
});
