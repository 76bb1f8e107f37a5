import { createWorld, defineCommand, definePlugin } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { COVE } from "../../chaos/arena.ts";
import { randomCommands } from "../../chaos/commands.ts";
import { chaosPlugin } from "../../chaos/plugin.ts";
import { randomCall } from "../../chaos/plugin-calls.ts";
import { RULES } from "../../chaos/run.ts";
import { SOAK } from "../../support/soak.ts";
import { call, supervised } from "../../support/supervised.ts";

const SEEDS = SOAK ? 60 : 4;
const TICKS = 300;

/** These change a world's surroundings, and not the world. */
const OUTSIDE = /^(define|createWorld|loadWorld)/;

test.each(Array.from({ length: SEEDS }, (_, at) => at + 1))(
  "a command that calls anything in the API and then throws leaves no trace, then or later: seed %i",
  (seed) => {
    const random = new Random(seed);
    let told = [];
    const meddle = defineCommand({
      name: "meddle",
      run(world) {
        for (let left = random.pick([1, 2, 8]); left > 0; left--) {
          const picked = randomCall(random);
          if (OUTSIDE.test(picked.name)) continue;
          const { run, text } = picked.prepare(world, random);
          told.push(text());
          run();
        }
        // A server runs the hooks that a command sets off as a part of it.
        if (random.next() < 0.5) world.changedHooks.runDue();
        throw new Error("planted");
      },
    });
    const plugins = [...RULES.plugins, chaosPlugin, definePlugin({ name: "meddler", commands: [meddle] })];
    const [world, twin] = [1, 2].map(() => createWorld({ ...RULES, plugins, seed, map: COVE }));
    const { supervisor, submit, tick, faults } = supervised(world);

    for (let at = 0; at < TICKS; at++) {
      told = [];
      const commands = randomCommands(world, random);
      for (const command of commands.toSorted((a, b) => isRooms(b) - isRooms(a))) {
        submit(command);
        twin.submit(command);
      }
      submit(call("meddle"));
      tick();
      twin.step();
      expect(world.save() === twin.save(), `tick ${at}, after ${told.join("; ")}`).toBe(true);
    }
    expect(supervisor.world).toBe(world);
    expect(faults.filter(({ remedy }) => remedy === "undone").length).toBeGreaterThan(TICKS / 3);
  },
);

/** The scheduler applies the room's commands before the others. */
const isRooms = ({ type }) => Number(["join", "suspend", "leave"].includes(type));
