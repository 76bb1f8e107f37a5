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

interface RunnerOptions {
  host: Host;
  runtime: Runtime;
  log: Logger;
  /** Runs one tick, with its patch. */
  tick(): void;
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
  #dueAt = 0;
  /** The ticks that wait for the watchdog. */
  #ticksOwed = 0;

  constructor(options: RunnerOptions) {
    this.#options = options;
    const { ticker, watchdog, pluginsBudget } = options.runtime;
    this.#pace = new Pace(pluginsBudget);
    const job: Job = { run: () => this.#tick(), failed: (error) => this.#failed(error) };
    this.#stopTicks = ticker.add((dueAt) => {
      this.#dueAt = dueAt;
      // This runs none of a game's code, so it need not wait for the watchdog.
      options.host.sendKeepAlives();
      if (this.#ticksOwed >= MAX_CATCH_UP_TICKS) return;
      this.#ticksOwed++;
      watchdog.run(job);
    });
  }

  stopTicking(): void {
    this.#stopTicks();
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

  #tick(): void {
    this.#ticksOwed--;
    if (!this.#pace.mayTick(this.#dueAt)) return;
    const { meter, watchdog } = this.#options.runtime;
    const start = performance.now();
    const late = this.#lastTickAt > 0 && start - this.#lastTickAt > 2.5 * TICK_MS;
    this.#lastTickAt = start;
    this.#options.tick();
    const ms = performance.now() - start;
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
