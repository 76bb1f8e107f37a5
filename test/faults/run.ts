import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { pino } from "pino";
import { Checker } from "./checker.ts";
import { Disk } from "./disk.ts";
import { postgresSite } from "./postgres-site.ts";
import type { Site } from "./site.ts";
import { sqliteSite } from "./sqlite-site.ts";
import { waitFor } from "./wait.ts";
import { WriterProcess } from "./writer-process.ts";

export const ENGINES = ["sqlite", "postgres"] as const;

const WORLDS = ["north", "south", "west"];
const OWN_STORE = new URL("../../server/store/index.ts", import.meta.url).href;
/** After this many saves, pruning has been through those before them: it comes as each chain ends. */
const SAVES_PAST_PRUNING = 110;
/** No fault of the database: a world writes saves that do not load, until the writer ends. */
const SPOILED = "spoiled saves";
const NO_FAULT = "no fault";

export interface RunOptions {
  engine: (typeof ENGINES)[number];
  seed: number;
  /** How many times each fault comes. */
  passes: number;
  /** The name of the one fault to cause, if not all. */
  only?: string | undefined;
  /** The URL of another build's store, to try that instead. */
  storeModule?: string | undefined;
  /** Aborting ends the run after its present round. */
  signal?: AbortSignal;
}

export interface Tally {
  rounds: number;
  saves: number;
  kills: number;
  /** False where failing writes had to stand in for a full disk. */
  filledDisk: boolean;
  /** The reasons of the errors that the writer logged, by the fault at the time. */
  errors: Map<string, Set<string>>;
}

interface Round {
  fault: string;
  /** A fault lasts until it has been noticed, or else only for `delayMs`. */
  noticed: boolean;
  delayMs: number;
  /** Sent to the writer before the fault ends. */
  signal: "SIGKILL" | "SIGTERM" | undefined;
  /** Whether the next writer has to start while the fault lasts. */
  startsInFault: boolean;
  world: string;
}

/** Every fault once a pass, in an order and a manner that the seed decides. The first pass lets each be noticed. */
function plan(faults: string[], { seed, passes }: RunOptions): Round[] {
  const manner = fc.record({
    noticed: fc.boolean(),
    delayMs: fc.nat(300),
    signal: fc.constantFrom(undefined, undefined, "SIGKILL" as const, "SIGTERM" as const),
    startsInFault: fc.boolean(),
    world: fc.constantFrom(...WORLDS),
  });
  const { length } = faults;
  const pass = fc.tuple(
    fc.shuffledSubarray(faults, { minLength: length }),
    fc.array(manner, { minLength: length, maxLength: length }),
  );
  return fc.sample(fc.noBias(pass), { seed, numRuns: passes }).flatMap(([order, manners], number) =>
    order.map((fault, index): Round => {
      const round = { ...manners[index]!, fault };
      if (fault === SPOILED || fault === NO_FAULT) return { ...round, signal: round.signal ?? "SIGKILL" };
      return number === 0 ? { ...round, noticed: true, signal: undefined } : round;
    }),
  );
}

/** Saves worlds to a new database through one seed's faults. Rejects at the first broken promise. */
export async function runFaults(options: RunOptions): Promise<Tally> {
  const disk = new Disk();
  let site: Site | undefined;
  try {
    site = options.engine === "sqlite" ? sqliteSite(disk) : await postgresSite(disk);
    return { ...(await runOn(site, options)), filledDisk: disk.canFill };
  } finally {
    await site?.close();
    disk.remove();
  }
}

async function runOn(site: Site, options: RunOptions): Promise<Omit<Tally, "filledDisk">> {
  const { seed, storeModule = OWN_STORE } = options;
  const tally = { rounds: 0, kills: 0, errors: new Map<string, Set<string>>() };
  const known = [...Object.keys(site.faults), SPOILED, NO_FAULT];
  const faults = known.filter((fault) => fault === (options.only ?? fault));
  if (faults.length === 0) throw new Error(`The faults of ${site.engine} are: ${known.join(", ")}`);

  // The checker's trigger needs the tables, and must be there before the first save.
  const { openStore } = await import(storeModule);
  await (await openStore({ ...site.address, log: pino({ enabled: false }) })).close();
  const checker = await Checker.attach(site);
  let errors = new Set<string>();
  let lastError = "none";

  const startWriter = () =>
    new WriterProcess({ ...site.address, seed, storeModule, worlds: WORLDS }, (report) => {
      checker.hear(report);
      if (report.is !== "logged") return;
      errors.add(report.reason);
      lastError = report.reason;
    });
  let writer = startWriter();

  const expectWriter = (what: string, condition: () => boolean): Promise<void> =>
    waitFor(what, () => {
      checker.checkReports();
      return condition();
    });
  function savingWorks(): Promise<void> {
    writer.forget();
    return expectWriter("saving to work", () => writer.healthy && writer.hasSaved(3));
  }

  async function play({ fault, noticed, delayMs, signal, startsInFault, world }: Round): Promise<void> {
    // The writer may complain before the fault is whole, and does not repeat itself for 30 s.
    writer.forget();
    const heal = await site.faults[fault]?.(writer.pid);
    try {
      if (fault === SPOILED) {
        checker.expectFallback(world);
        writer.spoil(world);
        await expectWriter(
          "spoiled saves to be noticed",
          () => writer.loud && writer.hasSaved(SAVES_PAST_PRUNING),
        );
      } else if (heal && noticed) {
        // Saves may go on through some faults, and the checker sees whether they were real.
        await expectWriter(
          "saving to work or fail aloud",
          () => writer.loud || writer.hasSaved(SAVES_PAST_PRUNING),
        );
      }
      await sleep(delayMs);
      if (signal) await writer.end(signal);
      if (signal === "SIGKILL") tally.kills++;
      if (signal && startsInFault) {
        writer = startWriter();
        await expectWriter("a start to work or fail aloud", () => writer.loud || writer.hasSaved(1));
      }
    } finally {
      await heal?.();
    }
    if (signal && !startsInFault) writer = startWriter();
    await savingWorks();
    await checker.checkDatabase();
  }

  try {
    await savingWorks();
    for (const round of plan(faults, options)) {
      options.signal?.throwIfAborted();
      errors = tally.errors.get(round.fault) ?? new Set();
      tally.errors.set(round.fault, errors);
      tally.rounds++;
      await play(round).catch((cause) => {
        const where = `${site.engine}, seed ${seed}, round ${tally.rounds} ${JSON.stringify(round)}`;
        throw new Error(`${where}: ${cause.message}. The writer's last error: ${lastError}`, { cause });
      });
    }
  } finally {
    await writer.end("SIGKILL");
  }
  await checker.checkDatabase();
  return { ...tally, saves: checker.saves };
}
