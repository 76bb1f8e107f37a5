import { createWorld, fieldsOf, offeredActions } from "keelson/sim";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { MECHANICS } from "../../../server/sim/mechanics/index.ts";
import { ARENA } from "../../chaos/arena.ts";
import { randomCommands } from "../../chaos/commands.ts";
import { RULES } from "../../chaos/run.ts";
import { supervised } from "../../support/supervised.ts";

const TICKS = 4000;

/** Each function of a mechanic, as the object that has it, its key, and words that the name of its task must have. */
function* functionsOf(owner, words, seen) {
  if (seen.has(owner) || owner.safeParse) return;
  seen.add(owner);
  for (const [key, value] of Object.entries(owner)) {
    if (
      ["requires", "component", "tuning", "hookResults"].includes(key) ||
      (key === "hooks" && owner.slot >= 0)
    )
      continue;
    if (typeof value === "function") yield { owner, key, words: [...words, key] };
    else if (value instanceof Object) yield* functionsOf(value, words, seen);
  }
}

test("a function of a built-in mechanic that throws is named with its mechanic, and the world plays on", () => {
  const thrown = new Set();
  let live;
  const all = MECHANICS.flatMap((mechanic) => [
    ...functionsOf(mechanic, [`mechanic "${mechanic.name}"`], new Set()),
  ]);
  for (const { owner, key, words } of all) {
    const original = owner[key];
    onTestFinished(() => void Reflect.set(owner, key, original));
    // Each throws once, in play and not in a replay, and after it has done its work if it changes anything.
    owner[key] = function (...args) {
      const result = original.apply(this, args);
      if (!live?.() || thrown.has(words)) return result;
      thrown.add(words);
      throw Object.assign(new Error("planted"), { words });
    };
  }
  const { supervisor, submit, tick, faults } = supervised(createWorld({ ...RULES, seed: 2, map: ARENA }));
  const random = new Random(2);
  let isReading = false;
  live = () => isReading || supervisor.world.stepping;

  // A join may meet several of the planted faults, one at each try.
  const insist = (command) => submit(command, ({ reason }) => reason === "plugin_error" && insist(command));

  for (let at = 0; at < TICKS; at++) {
    for (const command of randomCommands(supervisor.world, random)) insist(command);
    tick();
    if (at % 10 > 0) continue;
    isReading = true;
    for (const entity of supervisor.world.entities.values()) [fieldsOf(entity), offeredActions(entity)];
    isReading = false;
    supervisor.save();
  }

  const planted = faults.filter(({ error }) => error.words);
  const misnamed = planted.filter(
    ({ error, source }) => !error.words.every((word) => source?.name.includes(word)),
  );
  expect(misnamed.map(({ error, source }) => [error.words, source?.name])).toEqual([]);
  expect(planted).toHaveLength(thrown.size);
  expect(thrown.size / all.length).toBeGreaterThan(0.75);
  expect(supervisor.world.tick).toBe(TICKS);
});
