import { explain } from "./failure.ts";
import type { Party, Plan } from "./plan.ts";
import type { Inspection } from "./regatta/inspect.ts";
import { Results } from "./stats/results.ts";
import { totalOf } from "./stats/tally.ts";
import type { TimelinePoint } from "./stats/timeline.ts";
import { doneWithin, pause } from "./waiting.ts";
import { WorkerPool } from "./workers/pool.ts";

const REACH_WAIT_MS = 10_000;
/** How long beyond the ramp the bots have to be in place. */
const ARRIVAL_GRACE_MS = 120_000;
const ORDER_WAIT_MS = 30_000;
/** A run ends early once no bot has been connected for this long. */
const MAX_DESERTED_SECONDS = 15;

/** A scene, from the side of the process that runs the workers. */
export interface Stage {
  /** The file of a worker that knows the scene's script. */
  worker: string;
  parties: Party[];
  prepare?(): Promise<void>;
  inspect?(): Promise<Inspection>;
  tidy?(): Promise<void>;
}

type Phase = "preparing" | "ramping up" | "warming up" | "measuring" | "cleaning up";

export interface Progress extends TimelinePoint {
  phase: Phase;
  failuresSoFar: number;
}

export interface RunObserver {
  /** Ends the run early. What it has is still returned, and the scene is still cleaned up. */
  signal?: AbortSignal;
  progress?(progress: Progress): void;
  /** Called as the measured window opens and closes. */
  window?(edge: "open" | "close"): Promise<void>;
}

export interface Outcome {
  plan: Plan;
  results: Results;
  startedAt: Date;
  /** Seconds from the start to each edge of the measured window, if it opened. */
  window?: { from: number; to: number };
  inspection?: Inspection;
  interrupted: boolean;
  /** What kept the run from going as planned. */
  errors: string[];
}

/** Runs a scene to its end, which it always reaches. Whatever goes wrong is in the outcome. */
export function run(plan: Plan, stage: Stage, observer: RunObserver = {}): Promise<Outcome> {
  return new Run(plan, stage, observer).outcome();
}

class Run {
  readonly #stage: Stage;
  readonly #observer: RunObserver;
  readonly #outcome: Outcome;
  readonly #began = performance.now();
  readonly #failed = new AbortController();
  readonly #stop: AbortSignal;
  #phase: Phase = "preparing";
  #desertedSeconds = 0;

  constructor(plan: Plan, stage: Stage, observer: RunObserver) {
    this.#stage = stage;
    this.#observer = observer;
    this.#outcome = { plan, results: new Results(), startedAt: new Date(), interrupted: false, errors: [] };
    this.#stop = AbortSignal.any([this.#failed.signal, ...(observer.signal ? [observer.signal] : [])]);
  }

  async outcome(): Promise<Outcome> {
    const ticker = setInterval(() => this.#everySecond(), 1000);
    try {
      await reach(this.#outcome.plan.url, this.#stop);
      if (!this.#stop.aborted) await this.#stage.prepare?.();
      if (!this.#stop.aborted) await this.#withWorkers();
    } catch (error) {
      this.#fail(explain(error));
    }
    clearInterval(ticker);
    this.#outcome.interrupted = this.#observer.signal?.aborted ?? false;
    return this.#outcome;
  }

  get #second(): number {
    return (performance.now() - this.#began) / 1000;
  }

  #fail(words: string): void {
    this.#outcome.errors.push(words);
    this.#failed.abort();
  }

  async #withWorkers(): Promise<void> {
    const outcome = this.#outcome;
    const stage = this.#stage;
    const pool = new WorkerPool(stage.worker, Math.min(outcome.plan.workers, stage.parties.length), {
      reading: (worker, reading) => outcome.results.add(worker, reading),
      crashed: (worker, how) => this.#fail(`Worker ${worker + 1} stopped: ${how}`),
    });
    try {
      await this.#play(pool).catch((error: unknown) => this.#fail(explain(error)));
      this.#phase = "cleaning up";
      if (!(await doneWithin(pool.order("finish"), ORDER_WAIT_MS))) this.#fail("A worker stopped answering");
      if (outcome.window) {
        outcome.inspection = await stage.inspect?.().catch((error: unknown) => {
          this.#fail(`The scene could not be inspected: ${explain(error)}`);
          return undefined;
        });
      }
      await stage.tidy?.().catch((error: unknown) => this.#fail(`Cleaning up failed: ${explain(error)}`));
    } finally {
      await pool.close();
    }
  }

  async #play(pool: WorkerPool): Promise<void> {
    const { plan, results } = this.#outcome;
    const stop = this.#stop;
    this.#phase = "ramping up";
    const limitMs = plan.rampSeconds * 1000 + ARRIVAL_GRACE_MS;
    const arrived = await doneWithin(pool.start(plan, this.#stage.parties), limitMs, stop);
    if (stop.aborted) return;
    if (!arrived) throw new Error(`The bots were not all in place after ${limitMs / 1000} s`);
    if (results.whole.joinMs.count === 0) throw new Error("No bot could join");

    this.#phase = "warming up";
    await pause(plan.warmSeconds * 1000, stop);
    if (stop.aborted) return;
    await Promise.all([
      doneWithin(pool.order("measure"), ORDER_WAIT_MS, stop),
      this.#observer.window?.("open"),
    ]);
    this.#phase = "measuring";
    const from = this.#second;
    await pause(plan.seconds * 1000, stop);
    this.#outcome.window = { from, to: this.#second };
    await this.#observer.window?.("close");
  }

  #everySecond(): void {
    const { results } = this.#outcome;
    const phase = this.#phase;
    const point = results.mark(this.#second, phase !== "cleaning up");
    this.#observer.progress?.({ ...point, phase, failuresSoFar: totalOf(results.whole.failures) });
    this.#desertedSeconds = phase === "measuring" && point.connected === 0 ? this.#desertedSeconds + 1 : 0;
    if (this.#desertedSeconds === MAX_DESERTED_SECONDS)
      this.#fail(`No bot was connected for ${MAX_DESERTED_SECONDS} s, so the run ended early`);
  }
}

/** Checks that the server is reachable. Any status will do, since a game that mounts Keelson may keep its routes elsewhere. */
async function reach(url: string, stop: AbortSignal): Promise<void> {
  const abort = new AbortController();
  try {
    const answered = await doneWithin(fetch(`${url}/healthz`, { signal: abort.signal }), REACH_WAIT_MS, stop);
    if (!answered && !stop.aborted) throw new Error(`waited ${REACH_WAIT_MS / 1000} s`);
  } catch (cause) {
    throw new Error(`Nothing answers at ${url}`, { cause });
  } finally {
    abort.abort();
  }
}
