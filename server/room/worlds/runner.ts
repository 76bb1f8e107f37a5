import type { Logger } from "pino";
import { TICK_MS } from "../../../shared/time.ts";
import { HangError, type Job } from "../../host/faults/watchdog.ts";
import type { Host } from "../../host/host.ts";
import { Pace } from "../../host/scheduling/pace.ts";
import { checkSize } from "../../store/history/codec.ts";
import type { Snapshot } from "../../store/index.ts";
import type { Runtime } from "../runtime.ts";
import { MAX_CATCH_UP_TICKS } from "../ticker.ts";

/** A last save is worth retrying, since each failure shuts a function off or finds the task that spoilt the world. */
const LAST_SAVE_TRIES = 4;

/**
 * With this many worlds in a process, each has left the processor's cache by its next tick, and reading it back is most of
 * a small world's cost. So a world whose ticks are quick runs the tick before a patch together with the patch's own.
 */
export const PAIR_FROM_WORLDS = 32;
const QUICK_TICK_MS = 1;

interface RunnerOptions {
  host: Host;
  runtime: Runtime;
  log: Logger;
  /** Hands the host the inputs that have arrived. */
  readInputs(): void;
  /** Runs one tick, with its patch. If `takesCommands` is false, queued commands wait for the next tick. */
  tick(takesCommands: boolean): void;
  /** The world is sound, but its clients must join it afresh. */
  restart(): void;
  /** The world cannot recover from an error, and must not be saved. */
  stop(cause: unknown): void;
}

/** Runs one world's ticks and saves as watchdog jobs, so that a game's code which hangs can be terminated. */
export class Runner {
  readonly #options: RunnerOptions;
  readonly #stopTicks: () => void;
  readonly #pace: Pace;
  #lastTickAt = 0;
  #lastTickMs = Number.POSITIVE_INFINITY;
  #dueAt = 0;
  /** The ticks that wait for the watchdog. */
  #ticksOwed = 0;
  /** Whether the last tick that was due waits for the next one. */
  #isPutOff = false;

  constructor(options: RunnerOptions) {
    this.#options = options;
    this.#pace = new Pace(options.runtime.pluginsBudget);
    const failed = (error: unknown): void => this.#failed(error);
    const onTime: Job = { run: () => this.#tick(true), failed };
    const putOff: Job = { run: () => this.#tick(false), failed };
    this.#stopTicks = options.runtime.ticker.add((dueAt) => {
      this.#dueAt = dueAt;
      options.runtime.overload.look(performance.now());
      if (this.#isPutOff) this.#queue(putOff);
      this.#isPutOff = this.#mayPutOff();
      if (this.#isPutOff) {
        this.#lastTickAt += TICK_MS;
        return;
      }
      // This runs none of a game's code, so it need not wait for the watchdog.
      options.host.sendKeepAlives();
      this.#queue(onTime);
    });
  }

  /** A tick that is put off has no commands, and takes none that arrive meanwhile. So it is just what it would have been on time. */
  #mayPutOff(): boolean {
    const { host, runtime, readInputs } = this.#options;
    if (this.#ticksOwed > 0 || this.#lastTickMs > QUICK_TICK_MS) return false;
    if (runtime.ticker.size < PAIR_FROM_WORLDS || host.ticksToPatch !== 2) return false;
    readInputs();
    return !host.hasCommands;
  }

  #queue(tick: Job): void {
    if (this.#ticksOwed >= MAX_CATCH_UP_TICKS) return;
    this.#ticksOwed++;
    this.#options.runtime.watchdog.run(tick);
  }

  stopTicking(): void {
    const { ticker, overload } = this.#options.runtime;
    this.#stopTicks();
    if (ticker.size === 0) overload.rest();
  }

  /** Updates the world's checkpoint, for `snapshot`. Never rejects. */
  async prepareSave(last = false): Promise<void> {
    const { host, runtime } = this.#options;
    for (let tries = last ? LAST_SAVE_TRIES : 1; tries > 0; tries--) {
      try {
        const work = host.preparingSave(last);
        if (work) await runtime.watchdog.runSliced(work);
        await runtime.watchdog.call(() => host.save(last));
      } catch (error) {
        this.#failed(error);
      }
      if (host.unsavedSince === undefined) return;
    }
  }

  /** The world as `prepareSave` left it. Throws if it is too large, or if it is the `last` and misses any ticks. */
  snapshot(last: boolean): Snapshot {
    const { checkpoint, unsavedSince } = this.#options.host;
    checkSize(checkpoint.bytes, checkpoint);
    if (last && unsavedSince !== undefined) throw new Error("The world could not be made fit to save");
    const hasReports = checkpoint.reports.length > 0;
    return { whole: () => checkpoint.whole(), change: checkpoint.takeChange(), hasReports, unsavedSince };
  }

  #tick(isOnTime: boolean): void {
    const { meter, watchdog, overload } = this.#options.runtime;
    this.#ticksOwed--;
    if (!this.#pace.mayTick(this.#dueAt)) {
      overload.lostTick();
      return;
    }
    const start = performance.now();
    const late = this.#lastTickAt > 0 && start - this.#lastTickAt > 2.5 * TICK_MS;
    this.#lastTickAt = start;
    if (isOnTime) this.#options.readInputs();
    this.#options.tick(isOnTime);
    const ms = performance.now() - start;
    this.#lastTickMs = ms;
    meter.onTick(ms, late || ms > TICK_MS);
    this.#pace.ticked(watchdog.stopwatch.pluginsMs);
    if (this.#pace.hasHadItsShare) watchdog.blameSlowest();
  }

  #failed(error: unknown): void {
    const { host, log, restart, stop } = this.#options;
    try {
      if (!(error instanceof HangError)) throw error;
      if (host.hung(error, error.task)) return;
      log.error({ err: error }, "The world is restarted, since sending a patch hung");
      restart();
    } catch (cause) {
      stop(cause);
    }
  }
}
