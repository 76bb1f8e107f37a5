import { parseArgs } from "node:util";
import { runWorld, Tally, TICKS_PER_WORLD } from "./run.ts";

const PROGRESS_TICKS = 500_000;
const SWEEP_TICKS = 10;

const { values } = parseArgs({
  options: { ticks: { type: "string", default: "100000" }, seed: { type: "string", default: "1" } },
});
const [ticks, firstSeed] = [Number(values.ticks), Number(values.seed)];
if (!Number.isSafeInteger(ticks) || ticks < 1 || !Number.isSafeInteger(firstSeed)) {
  console.error("Usage: npm run chaos -- --ticks N --seed S, with whole numbers");
  process.exit(2);
}

const tally = new Tally();
let failures = 0;
let seed = firstSeed;
for (let done = 0; done < ticks; done += TICKS_PER_WORLD, seed++) {
  if (done > 0 && done % PROGRESS_TICKS === 0) console.log(`${done} ticks, ${failures} failed worlds`);
  try {
    runWorld(seed, Math.min(TICKS_PER_WORLD, ticks - done), { tally, sweepTicks: SWEEP_TICKS });
  } catch (error) {
    failures++;
    console.error(error.message);
    if (ticks <= TICKS_PER_WORLD) console.error(error.cause?.stack);
  }
}

const actions = [...tally.actions.values()].reduce((sum, count) => sum + count, 0);
console.log(
  `${ticks} ticks in the worlds of seeds ${firstSeed} to ${seed - 1}: ${tally.commands} commands, ` +
    `${actions} successful actions, ${tally.reloads} saves loaded, ${failures} failed worlds`,
);
process.exitCode = failures > 0 ? 1 : 0;
