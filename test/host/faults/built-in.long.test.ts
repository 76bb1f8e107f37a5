import { createContext, Script } from "node:vm";
import { createWorld, fieldsOf, offeredActions } from "keelson/sim";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { MECHANICS } from "../../../server/sim/mechanics/index.ts";
import { plainName } from "../../../shared/names.ts";
import { ARENA } from "../../chaos/arena.ts";
import { randomCommands } from "../../chaos/commands.ts";
import { RULES } from "../../chaos/run.ts";
import { SOAK } from "../../support/soak.ts";
import { supervised } from "../../support/supervised.ts";

const TICKS = 4000;

/** Random play cannot spawn a gate, which needs a destination. */
const MAP = {
  ...ARENA,
  objects: [
    ...ARENA.objects,
    { prefab: "zone", x: -26, z: 0 },
    { prefab: "gate", x: -36, z: 20, properties: { to: "elsewhere", radius: 1 } },
    { prefab: "deckhand", x: -36, z: 20 },
  ],
};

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

const FAULTS = {
  throws() {
    throw new Error("planted");
  },
  // As the watchdog does, the signal ends the code without running its `catch` and `finally`. It needs no time limit.
  hangs() {
    for (process.kill(process.pid, "SIGINT"); ; );
  },
};

const all = MECHANICS.flatMap((mechanic) => [
  ...functionsOf(mechanic, [`mechanic "${plainName(mechanic.name)}"`], new Set()),
]);

/** A running test sets this hook. Each built-in function calls it on returning, with the words that name that function. */
let afterCall;

// The kernel keeps a tag's function from its first use on, so every test must share the same wrappers.
beforeAll(() => {
  const restorers = all.map(({ owner, key, words }) => {
    const original = owner[key];
    owner[key] = function (...args) {
      const result = original.apply(this, args);
      afterCall?.(words);
      return result;
    };
    return () => Reflect.set(owner, key, original);
  });
  return () => {
    for (const restore of restorers) restore();
  };
});

const job = new Script("work()");

// A process that has signalled itself loses its inspector, and the watchdogs of later files need that. So only the soak,
// which gives each file a process of its own, has the hangs.
test.each(SOAK ? ["throws", "hangs"] : ["throws"])(
  "a function of a built-in mechanic that %s is named with its mechanic, and the world plays on",
  (kind) => {
    // What is shut off depends on how far apart the faults are, so the clock stands still.
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => void vi.useRealTimers());
    const planted = new Set();
    const { supervisor, submit, tick, faults } = supervised(createWorld({ ...RULES, seed: 2, map: MAP }));
    const random = new Random(2);
    let isReading = false;
    /** A world whose tick was cut short seems to be stepping until its rebuilt copy takes its place. */
    let cutShort;
    // Each function fails once, in play and not in a replay.
    afterCall = (words) => {
      const isLive = isReading || (supervisor.world.stepping && supervisor.world !== cutShort);
      if (!isLive || planted.has(words)) return;
      planted.add(words);
      FAULTS[kind]();
    };
    onTestFinished(() => {
      afterCall = undefined;
    });

    const context = createContext({});
    function watched(work) {
      for (context.work = work; ; ) {
        try {
          return job.runInContext(context, { breakOnSigint: kind === "hangs" });
        } catch (error) {
          if (error.code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
          supervisor.hung(new Error("planted"), undefined);
          if (isReading) return;
          cutShort = supervisor.world;
        }
      }
    }

    // A join may meet several of the planted faults, one at each try.
    const insist = (command) => submit(command, ({ reason }) => reason === "plugin_error" && insist(command));

    for (let at = 0; at < TICKS; at++) {
      for (const command of randomCommands(supervisor.world, random)) insist(command);
      watched(tick);
      if (at % 10 > 0) continue;
      isReading = true;
      watched(() => {
        for (const entity of supervisor.world.entities.values()) [fieldsOf(entity), offeredActions(entity)];
      });
      isReading = false;
      supervisor.save();
    }

    const names = faults.filter(({ error }) => error.message === "planted").map(({ source }) => source?.name);
    expect(names).toHaveLength(planted.size);
    const misnamed = [...planted].filter((words, at) => !words.every((word) => names[at]?.includes(word)));
    expect(misnamed).toEqual([]);
    expect(planted.size / all.length).toBeGreaterThan(0.75);
    expect(supervisor.world.tick).toBe(TICKS);
  },
);
