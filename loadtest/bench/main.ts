// `npm run bench`: measures each target, and prints whether it is met.

import { mkdir, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError, Option } from "commander";
import { explain } from "../failure.ts";
import { INTERRUPTED, interruptibly } from "../terminal.ts";
import { pinBots } from "./cores.ts";
import { describeHardware } from "./hardware.ts";
import { plotTrials } from "./plot.ts";
import type { Row } from "./row.ts";
import { ROWS } from "./rows.ts";
import { Bench } from "./runner.ts";
import { formatSummary, type Verdict } from "./summary.ts";

interface Flags {
  row?: string[];
  soak?: boolean;
  against?: string;
  postgres?: string;
  seconds: number;
  warmUp: number;
  soakSeconds: number;
  soakWorlds: number;
  scale: number;
  profile?: boolean;
  out: string;
}

const upTo =
  (most: number) =>
  (text: string): number => {
    if (Number(text) > 0 && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number above 0, and at most ${most}.`);
  };

// The URL may hold a password, so it is kept out of the flags that the results record.
const { postgres, ...flags } = new Command("npm run bench --")
  .description("measure Keelson against two baselines, on loopback")
  .addOption(
    new Option("--row <names...>", "only these rows").choices([...new Set(ROWS.map(({ name }) => name))]),
  )
  .option("--soak", "also run the 20-minute voyage")
  .option(
    "--against <folder>",
    "also time the simulation against another checkout, in which the benchmark has been run",
  )
  .option("--postgres <url>", "also time travel across two processes, in a new database on this server")
  .option("--seconds <s>", "the length of each measured window", upTo(3600), 20)
  .option("--warm-up <s>", "the wait before each window", upTo(3600), 8)
  .option("--soak-seconds <s>", "the length of the voyage", upTo(86_400), 1200)
  .option("--soak-worlds <n>", "how many worlds share its bots", (text) => Math.ceil(upTo(100)(text)), 5)
  .option("--scale <share>", "run with this share of every number of players and boats", upTo(1), 1)
  .option("--profile", "write a CPU profile of each window on Keelson's server")
  .option("--out <folder>", "where the results go", "generated/bench")
  .parse()
  .opts<Flags>();

/** Each of these rows is run only if it is asked for, by its own flag or by name. */
const EXTRAS: Record<string, boolean> = {
  soak: flags.soak === true,
  against: flags.against !== undefined,
  "travel-cluster": postgres !== undefined,
};

const isWanted = ({ name }: Row): boolean => EXTRAS[name] || (flags.row?.includes(name) ?? !(name in EXTRAS));

async function judge({ measure, ...row }: Row, bench: Bench): Promise<Verdict> {
  try {
    const { measured, met } = await measure(bench);
    return { ...row, measured, result: met ? "met" : "missed" };
  } catch (error) {
    return { ...row, measured: explain(error), result: "failed" };
  }
}

await interruptibly(async (signal) => {
  const { seconds, warmUp: warmSeconds, soakSeconds, soakWorlds, scale, against, profile = false } = flags;
  const out = resolve(flags.out);
  await mkdir(out, { recursive: true });
  const startedAt = new Date().toISOString();
  const hardware = describeHardware();
  const pinned = pinBots();
  const bench = new Bench({
    seconds,
    warmSeconds,
    soakSeconds,
    soakWorlds,
    scale,
    against,
    postgres,
    profile,
    out,
    signal,
  });
  const verdicts: Verdict[] = [];
  for (const row of ROWS.filter(isWanted)) if (!signal.aborted) verdicts.push(await judge(row, bench));

  const conditions = [
    `${hardware}. ${pinned ? "Each server has one core, and the bots the rest" : "The server and the bots share the cores"}.`,
    `Each window is ${seconds} s, after ${warmSeconds} s of warm-up.`,
    scale !== 1 &&
      `Every number of players and boats was multiplied by ${scale}, so the verdicts do not count.`,
    verdicts.some(({ name }) => name === "soak") &&
      `The voyage was ${soakSeconds} s long, in ${soakWorlds} worlds.`,
    profile && "Keelson's server was being profiled, which costs it CPU and memory.",
  ].filter((line) => line !== false);
  console.log(`\n${formatSummary(bench, verdicts, conditions)}\n`);

  const trials = [...bench.trials.values()];
  const results = { startedAt, hardware, flags, verdicts, trials, duels: Object.fromEntries(bench.duels) };
  const plot = plotTrials(trials, `The regatta at 30 Hz and 15 patches a second. ${hardware}.`);
  await writeFile(join(out, "results.json"), `${JSON.stringify(results, undefined, 2)}\n`);
  // An earlier run's plot must not pass for this one's.
  await (plot
    ? writeFile(join(out, "results.svg"), `${plot}\n`)
    : rm(join(out, "results.svg"), { force: true }));
  console.log(`The results are in ${out}`);
  process.exitCode = signal.aborted
    ? INTERRUPTED
    : Number(verdicts.some(({ result }) => result === "failed"));
});
