import { TICK_HZ } from "../../shared/time.ts";
import { rounded } from "../stats/histogram.ts";
import { onAllCores } from "./cores.ts";
import { COUNT_ROWS } from "./count-rows.ts";
import { DISK_ROWS } from "./disk-rows.ts";
import { FAIRNESS_ROWS } from "./fairness-rows.ts";
import { HULL_ROWS } from "./hull-rows.ts";
import { type Finding, percent, type Row } from "./row.ts";
import type { Bench, Measured } from "./runner.ts";
import type { Heap } from "./servers/protocol.ts";
import { SIMULATION_ROWS } from "./simulation-rows.ts";
import { STALL_ROWS } from "./stall-rows.ts";
import { TERRAIN_ROWS } from "./terrain-rows.ts";
import { TRAVEL_ROWS } from "./travel-rows.ts";
import type { HeapSample } from "./trial.ts";

/** A window's edges cut through ticks, so a server that keeps up may still be this far short. */
const TICK_RATE_SLACK = 0.01;
/** Windows catch different stretches of a scene, and an input's size depends on the tick that it is stamped with. */
const INPUT_SLACK = 0.15;
/** A bot that is short of CPU skips a tick of its hand. */
const HAND_SLACK = 0.05;
/** A heap is flat if it grows by no more than this share. */
const FLAT_GROWTH = 0.05;

const bytesOf = ({ bots }: Measured): number => bots.perClient.bytesDown;
const keepsUp = ({ server }: Measured): boolean => server.ticksPerSecond >= TICK_HZ * (1 - TICK_RATE_SLACK);

const atMost = (limit: number, ours: number, theirs: number, unit: string): Finding => ({
  measured: `${rounded(ours / theirs, 2)} × (${ours} against ${theirs} ${unit})`,
  met: ours <= limit * theirs,
});

function cpuAgainst(limit: number, ours: Measured, theirs: Measured): Finding {
  const { measured, met } = atMost(limit, ours.server.cpu, theirs.server.cpu, "cores");
  // A server that skips ticks has not done the work that its CPU time is compared on. The empty room has no ticks.
  const behind = [ours, theirs].filter((trial) => trial.scene !== "empty" && !keepsUp(trial));
  const notes = behind.map(({ scene, server }) => `${scene} at ${server.ticksPerSecond} ticks/s`);
  return { measured: [measured, ...notes].join(", "), met: met && keepsUp(ours) };
}

const cpuAgainstEmpty = async (bench: Bench, players: number, limit: number): Promise<Finding> =>
  cpuAgainst(limit, await bench.trial("regatta", players), await bench.trial("empty", players));

/** Throws unless both servers were sent the same, since reading inputs is much of what either does. */
export function cpuAgainstPlain(limit: number, ours: Measured, plain: Measured): Finding {
  const [sent, sentToPlain] = [ours.bots.perClient.bytesUp, plain.bots.perClient.bytesUp];
  if (Math.abs(sent - sentToPlain) > INPUT_SLACK * sent)
    throw new Error(`the inputs differ: each client sent Keelson ${sent} B/s, and plain ${sentToPlain}`);
  return cpuAgainst(limit, ours, plain);
}

/** The client library sends less of a stick than plain's client does, so this throws unless the hands moved as often. */
export function cpuOnSticks(limit: number, ours: Measured, plain: Measured): Finding {
  const [mine, theirs] = [ours.bots.perClient, plain.bots.perClient];
  if (!(Math.abs(mine.moves - theirs.moves) < HAND_SLACK * mine.moves))
    throw new Error(
      `the hands differ: each moved ${mine.moves} times a second for Keelson, and ${theirs.moves} for plain`,
    );
  const { measured, met } = cpuAgainst(limit, ours, plain);
  return { measured: `${measured}; each client sent ${mine.bytesUp} against ${theirs.bytesUp} B/s`, met };
}

/** The first third is warm-up. Of the rest, this compares the mean of the later half with that of the earlier. */
export function heapGrowth(samples: HeapSample[]): { from: Heap; to: Heap } {
  const third = Math.floor(samples.length / 3);
  if (third === 0) throw new Error("the voyage was too short to sample the heap");
  const mean = (some: HeapSample[]): Heap => ({
    mb: rounded(some.reduce((sum, { mb }) => sum + mb, 0) / third),
    entities: Math.round(some.reduce((sum, { entities }) => sum + entities, 0) / third),
  });
  return { from: mean(samples.slice(-2 * third, -third)), to: mean(samples.slice(-third)) };
}

export const ROWS: readonly Row[] = [
  {
    name: "ticks",
    subject: "1,000 players in one world",
    target: "30 ticks/s with saving on; 99% fit",
    async measure(bench) {
      const trial = await bench.trial("regatta", 1000);
      const { ticksPerSecond, fit, tickMs, saves } = trial.server;
      return {
        measured: `${ticksPerSecond} ticks/s, ${percent(fit)} fit, p99 ${tickMs.p99} ms, ${saves} saves`,
        met: keepsUp(trial) && fit >= 0.99 && saves > 0,
      };
    },
  },
  {
    name: "cpu-empty",
    subject: "Server CPU at 1,000",
    target: "at most 2.2 × empty; the aim is 1.5 ×",
    measure: (bench) => cpuAgainstEmpty(bench, 1000, 2.2),
  },
  {
    name: "cpu-plain",
    subject: "Server CPU at 500",
    target: "at most 0.65 × plain; the aim is 0.4 ×",
    measure: async (bench) =>
      cpuAgainstPlain(0.65, await bench.trial("regatta", 500), await bench.trial("plain", 500)),
  },
  {
    name: "cpu-analog",
    subject: "Server CPU at 500, all on analog sticks",
    target: "at most 0.6 × plain; the aim is 0.3 ×",
    measure: async (bench) =>
      cpuOnSticks(0.6, await bench.trial("regatta-analog", 500), await bench.trial("plain-analog", 500)),
  },
  {
    name: "worlds",
    subject: "Server CPU at 1,000 in 250 worlds of four",
    target: "at most 3.4 × empty; the aim is 2.5 ×",
    measure: async (bench) =>
      cpuAgainst(3.4, await bench.trial("regatta-worlds", 1000), await bench.trial("empty", 1000)),
  },
  {
    name: "bytes",
    subject: "Bytes to each client at 1,000",
    target: "at most 2 kB/s; the aim is 1",
    async measure(bench) {
      const trial = await bench.trial("regatta", 1000);
      return { measured: `${bytesOf(trial)} B/s`, met: bytesOf(trial) <= 2000 && keepsUp(trial) };
    },
  },
  {
    name: "bytes",
    subject: "Bytes to each client at 500",
    target: "at most 0.3 × plain",
    measure: async (bench) =>
      atMost(
        0.3,
        bytesOf(await bench.trial("regatta", 500)),
        bytesOf(await bench.trial("plain", 500)),
        "B/s",
      ),
  },
  {
    name: "bytes",
    subject: "Bytes from 100 to 1,000 players",
    target: "within 10%",
    async measure(bench) {
      const [few, many] = [
        bytesOf(await bench.trial("regatta", 100)),
        bytesOf(await bench.trial("regatta", 1000)),
      ];
      const change = many / few - 1;
      return { measured: `${percent(change)} (${few} to ${many} B/s)`, met: Math.abs(change) <= 0.1 };
    },
  },
  {
    name: "memory",
    subject: "Server memory at 1,000",
    target: "at most 252 MB in one world, and 325 MB in 250",
    async measure(bench) {
      const one = (await bench.trial("regatta", 1000)).server.rssMb;
      const many = (await bench.trial("regatta-worlds", 1000)).server.rssMb;
      return { measured: `${one} MB in one world, ${many} MB in 250`, met: one <= 252 && many <= 325 };
    },
  },
  ...COUNT_ROWS,
  ...SIMULATION_ROWS,
  ...HULL_ROWS,
  ...STALL_ROWS,
  ...FAIRNESS_ROWS,
  ...TERRAIN_ROWS,
  ...DISK_ROWS,
  ...TRAVEL_ROWS,
  {
    name: "shapes",
    subject: "Server CPU at 500, on galleons",
    target: "at most 1.3 × round boats",
    measure: async (bench) =>
      cpuAgainst(1.3, await bench.trial("regatta-galleons", 500), await bench.trial("regatta", 500)),
  },
  {
    name: "crowd",
    subject: "200 players in one view",
    target: "30 ticks/s",
    async measure(bench) {
      const trial = await bench.trial("crowd", 200);
      const { ticksPerSecond, cpu } = trial.server;
      const inView = trial.bots.inView?.players ?? 0;
      return {
        measured: `${ticksPerSecond} ticks/s, ${cpu} cores, ${inView} in view`,
        met: keepsUp(trial) && inView === trial.players,
      };
    },
  },
  {
    name: "crowd",
    subject: "Bytes to each of those 200",
    target: "at most 15 kB/s; the aim is 8",
    async measure(bench) {
      const trial = await bench.trial("crowd", 200);
      return { measured: `${bytesOf(trial)} B/s`, met: bytesOf(trial) <= 15_000 && keepsUp(trial) };
    },
  },
  {
    name: "still",
    subject: "Patches to a client whose view is still",
    target: "at most 2 a second",
    async measure(bench) {
      const trial = await bench.trial("still", 200);
      const { patches, bytesDown } = trial.bots.perClient;
      return { measured: `${patches} a second, ${bytesDown} B/s`, met: patches <= 2 && keepsUp(trial) };
    },
  },
  {
    name: "soak",
    subject: "A 20-minute voyage with 200 bots",
    target: "no error; a flat heap after warm-up",
    async measure(bench) {
      const { heap, logged, bots } = await onAllCores(() => bench.attempt("voyage", 200));
      const { from, to } = heapGrowth(heap);
      const failures = Object.values(bots.failures).reduce((sum, { count }) => sum + count, 0);
      return {
        measured: `${logged?.errors} errors, ${failures} bot failures, heap ${from.mb} to ${to.mb} MB with ${from.entities} to ${to.entities} entities`,
        met: bots.passed && logged?.errors === 0 && to.mb <= from.mb * (1 + FLAT_GROWTH),
      };
    },
  },
  ...[2000, 3000].map(
    (players): Row => ({
      name: "beyond",
      subject: `${players.toLocaleString("en")} players in one world, with an adaptive patch rate`,
      target: "30 ticks/s",
      async measure(bench) {
        const trial = await bench.trial("regatta-adaptive", players);
        const { ticksPerSecond, cpu } = trial.server;
        return {
          measured: `${ticksPerSecond} ticks/s, ${cpu} cores, ${trial.bots.perClient.patches} patches/s`,
          met: keepsUp(trial),
        };
      },
    }),
  ),
];
