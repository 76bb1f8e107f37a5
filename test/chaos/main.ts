import { parseArgs } from "node:util";
import { runInNewContext } from "node:vm";
import { runPluginWorld } from "./plugin-world.ts";
import { runWorld, Tally } from "./run.ts";
import { runTravelWorlds } from "./travel-worlds.ts";

const PROGRESS_TICKS = 500_000;
const SWEEP_TICKS = 100;

/** A world takes seconds. One that takes this long has a tick that never ends. */
const HANG_MS = 180_000;

/** A run is made of short worlds, each with the next seed, so that any failure replays quickly. Odd seeds are the plugin's. */
const KINDS = [
  { name: "client", length: 10_000, run: runWorld, ticks: 0, ms: 0 },
  { name: "plugin", length: 800, run: runPluginWorld, ticks: 0, ms: 0 },
];

/** These take three worlds each, so they run only with `--only travel`, and then for every seed. */
const TRAVEL = { name: "travel", length: 2000, run: runTravelWorlds, ticks: 0, ms: 0 };

const { values } = parseArgs({
  options: {
    ticks: { type: "string", default: "100000" },
    seed: { type: "string", default: "1" },
    only: { type: "string" },
  },
});
const [ticks, firstSeed] = [Number(values.ticks), Number(values.seed)];
const isTravel = values.only === TRAVEL.name;
const kinds = isTravel ? [TRAVEL] : KINDS.filter(({ name }) => (values.only ?? name) === name);
if (!Number.isSafeInteger(ticks) || ticks < 1 || !Number.isSafeInteger(firstSeed) || kinds.length === 0) {
  console.error(
    "Usage: npm run chaos -- --ticks N --seed S [--only client|plugin|travel], with whole numbers",
  );
  process.exit(2);
}

const tally = new Tally();
let failures = 0;
let seed = firstSeed;
for (let done = 0; done < ticks; seed++) {
  const kind = isTravel ? TRAVEL : KINDS.at(seed % 2);
  if (!kinds.includes(kind)) continue;
  const length = Math.min(kind.length, ticks - done);
  const start = performance.now();
  try {
    const play = () => kind.run(seed, length, { tally, sweepTicks: SWEEP_TICKS });
    runInNewContext("play()", { play }, { timeout: HANG_MS });
  } catch (error) {
    failures++;
    console.error(
      error.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? `Seed ${seed}: a tick hangs` : error.message,
    );
    if (length === ticks) console.error(error.cause?.stack);
  }
  kind.ms += performance.now() - start;
  kind.ticks += length;
  done += length;
  if (done % PROGRESS_TICKS < length && done < ticks) console.log(`${done} ticks, ${failures} failed worlds`);
}

const sum = (numbers) => [...numbers].reduce((total, each) => total + each, 0);
const rate = (ms, count) => `${(ms / count).toFixed(2)} ms a tick`;
console.log(
  `${ticks} ticks in the worlds of seeds ${firstSeed} to ${seed - 1}, at ${rate(sum(kinds.map(({ ms }) => ms)), ticks)}`,
);
for (const kind of kinds.filter((each) => each.ticks > 0))
  console.log(
    `  ${kind.name} worlds: ${((100 * kind.ticks) / ticks).toFixed(1)}% of the ticks, at ${rate(kind.ms, kind.ticks)}`,
  );
console.log(
  `${tally.commands} commands, ${sum(tally.actions.values())} successful actions, ` +
    `${tally.refusals} refusals seen to change nothing\n` +
    `${tally.calls} plugin calls, of which ${sum(tally.returned.values())} returned; ${tally.undone} ticks undone\n` +
    `${tally.reloads} saves loaded, ${failures} failed worlds`,
);
process.exitCode = failures > 0 ? 1 : 0;
