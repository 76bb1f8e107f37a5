import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { ENGINES, runFaults } from "./run.ts";

const PASSES_PER_SEED = 4;

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    seeds: { type: "string", default: "5" },
    engine: { type: "string" },
    only: { type: "string" },
    build: { type: "string" },
  },
});
const [firstSeed, seeds] = [Number(values.seed), Number(values.seeds)];
const engines = ENGINES.filter((engine) => engine === (values.engine ?? engine));
if (!Number.isSafeInteger(firstSeed) || !Number.isSafeInteger(seeds) || seeds < 1 || engines.length === 0) {
  console.error(
    "Usage: npm run faults -- [--seed S] [--seeds N] [--engine sqlite|postgres] [--only FAULT] [--build DIST]",
  );
  process.exit(2);
}
const storeModule = values.build && pathToFileURL(resolve(values.build, "server/store/index.js")).href;

// An interrupted run still unmounts its disk.
const interrupt = new AbortController();
const { signal } = interrupt;
for (const name of ["SIGINT", "SIGTERM"]) process.on(name, () => interrupt.abort());

const total = { rounds: 0, kills: 0, saves: 0, failures: 0 };
for (let seed = firstSeed; seed < firstSeed + seeds && !signal.aborted; seed++) {
  for (const engine of engines) {
    try {
      const tally = await runFaults({
        engine,
        seed,
        passes: PASSES_PER_SEED,
        only: values.only,
        storeModule,
        signal,
      });
      for (const count of ["rounds", "kills", "saves"] as const) total[count] += tally[count];
      const disk = tally.filledDisk
        ? ""
        : " (no tmpfs could be mounted, so failing writes stood in for a full disk)";
      console.log(`${engine}, seed ${seed}: ${tally.rounds} rounds, ${tally.saves} saves${disk}`);
    } catch (error) {
      total.failures++;
      console.error(error.message);
    }
  }
}
console.log(
  `${total.rounds} rounds of faults, ${total.kills} kills of the writer, ` +
    `${total.saves} reported saves accounted for, ${total.failures} failed runs`,
);
process.exitCode = total.failures > 0 ? 1 : 0;
