import { createWorld } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { Random } from "../../server/sim/kernel/random.ts";
import { MECHANICS } from "../../server/sim/mechanics/index.ts";
import { randomCommands } from "../chaos/commands.ts";
import { checkTwins, reload } from "../chaos/reload.ts";

const NAMES = MECHANICS.map(({ name }) => name);

describe.each(["archipelago", "open-sea"])("on %s", (map) => {
  test.each(NAMES)("a world without %s takes random commands, saves and loads", (name) => {
    const world = createWorld({ map, without: [name] });
    expect(world.hasPlugin(name)).toBe(false);
    const random = new Random(NAMES.indexOf(name) + 1);
    const canJoin = world.hasPlugin("players");
    if (canJoin) for (const key of ["ana", "ben", "cai", "dee"]) world.join(key);
    function play(ticks, ...worlds) {
      for (let tick = 0; tick < ticks; tick++) {
        const commands = randomCommands(world, random).filter(({ type }) => canJoin || type !== "join");
        for (const each of worlds) {
          for (const command of commands) each.submit(command);
          each.step();
        }
      }
    }
    play(300, world);
    const twin = reload(world);
    play(30, world, twin);
    checkTwins(world, twin);
  });
});
