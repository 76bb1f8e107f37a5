// `npm run faults:travel`. The run needs the test runner's build and clean-up, so this starts its test with the flags.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    seeds: { type: "string", default: "1" },
    passes: { type: "string", default: "5" },
    engine: { type: "string", default: "" },
    only: { type: "string", default: "" },
  },
});
const { seed, seeds, passes, engine, only } = values;
if (
  ![seed, seeds, passes].every((text) => /^[1-9]\d{0,8}$/.test(text)) ||
  !/^(sqlite|postgres|)$/.test(engine)
) {
  console.error(
    "Usage: npm run faults:travel -- [--seed S] [--seeds N] [--passes N] [--engine sqlite|postgres] [--only FAULT]",
  );
  process.exit(2);
}

const test = ["test/services/travel-faults.test.ts", "--testNamePattern", `${engine}, seed`];
const { status } = spawnSync(
  process.execPath,
  ["node_modules/vitest/vitest.mjs", "run", "--project", "services", "--reporter", "verbose", ...test],
  { stdio: "inherit", env: { ...process.env, SEED: seed, SEEDS: seeds, PASSES: passes, ONLY_FAULT: only } },
);
process.exitCode = status ?? 1;
