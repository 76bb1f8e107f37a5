import { pack } from "./codec.ts";
import { hasCode, reasonOf, StoreError } from "./errors.ts";
import { withTimeout } from "./timeout.ts";
import { Verifier, type VerifierOptions } from "./verifier.ts";

const SAVES_BETWEEN_PRUNES = 10;
const FINAL_RETRY_MS = 250;
const ERROR_LOG_INTERVAL_MS = 30_000;
/** How late a save may be before it counts as failing. A write to a silent database takes longer to say so. */
const LATE_SAVE_MS = 2000;

/** A save that is asked for waits this many times as long as the last one took, so that most of a world's time stays its own. */
const REST_FACTOR = 3;
const LEAST_REST_MS = 20;
const MOST_REST_MS = 1000;

/** A state to save, with what depends on its being saved. */
export interface Snapshot {
  /** The world as JSON, best with `format` and `tick` first. */
  text: string;
  hasReports?: boolean;
  /** Called once the database has committed it. */
  onCommitted?(): void;
}

interface SaverOptions extends VerifierOptions {
  run: number;
  intervalMs: number;
  snapshot(): Snapshot;
  onFenced(reason: string): void;
}

/** Saves a world on a timer, one save at a time, from construction until `stop`. */
export class Saver {
  readonly #options: SaverOptions;
  readonly #verifier: Verifier;
  #timer: NodeJS.Timeout | undefined;
  #saves = 0;
  /** When the last save began, and the earliest that the next may. Undefined while one is being written. */
  #last: { startedAt: number; restedAt: number } | undefined;
  #hurried = false;
  #savedStateAt = performance.now();
  /** Set while saving is failing. */
  #errorLoggedAt: number | undefined;

  constructor(options: SaverOptions) {
    this.#options = options;
    this.#verifier = new Verifier(options);
    this.#timer = setTimeout(() => this.#run()).unref();
  }

  get ageMs(): number {
    return performance.now() - this.#savedStateAt;
  }

  get healthy(): boolean {
    const late = this.ageMs > this.#options.intervalMs + LATE_SAVE_MS;
    return this.#errorLoggedAt === undefined && !late && !this.#verifier.failing;
  }

  /** Brings the next save forward. */
  hurry(): void {
    if (this.#hurried) return;
    this.#hurried = true;
    this.#schedule();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#verifier.stop();
  }

  /** Writes the state as it is at the call, retrying until `deadline`, by `performance.now()`. */
  async saveFinal(deadline: number): Promise<void> {
    const id = await this.#writeFinal(deadline);
    // After a save that did not load, a close is clean only if this one does.
    if (this.#verifier.failing)
      await withTimeout(Math.max(0, deadline - performance.now()), this.#verifier.check(id));
  }

  async #writeFinal(deadline: number): Promise<number> {
    const { lease, run, snapshot } = this.#options;
    const takenAt = performance.now();
    const { text, hasReports, onCommitted } = snapshot();
    const save = await pack(text);
    for (;;) {
      try {
        const id = await withTimeout(
          Math.max(0, deadline - performance.now()),
          lease.write(save, "final", run, hasReports),
        );
        this.#savedStateAt = takenAt;
        onCommitted?.();
        return id;
      } catch (error) {
        if (hasCode(error, "lease_lost")) throw error;
        if (performance.now() + FINAL_RETRY_MS >= deadline) {
          const message = `The final save of world "${lease.world}" failed: ${reasonOf(error)}`;
          throw new StoreError("unavailable", message, { cause: error });
        }
        await new Promise((resolve) => setTimeout(resolve, FINAL_RETRY_MS));
      }
    }
  }

  #schedule(): void {
    if (!this.#timer || !this.#last) return;
    // Timed from start to start, so the time that a write takes does not stretch the interval.
    const routineAt = this.#last.startedAt + this.#options.intervalMs;
    const dueAt = this.#hurried ? Math.min(routineAt, this.#last.restedAt) : routineAt;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), Math.max(0, dueAt - performance.now())).unref();
  }

  async #run(): Promise<void> {
    const startedAt = performance.now();
    const hurried = this.#hurried;
    this.#last = undefined;
    this.#hurried = false;
    let restMs = LEAST_REST_MS;
    await this.#save(startedAt).catch((error: unknown) => {
      this.#hurried ||= hurried;
      restMs = MOST_REST_MS;
      this.#failed(error);
    });
    const now = performance.now();
    restMs = Math.max(restMs, Math.min(MOST_REST_MS, REST_FACTOR * (now - startedAt)));
    this.#last = { startedAt, restedAt: now + restMs };
    this.#schedule();
  }

  async #save(takenAt: number): Promise<void> {
    const { lease, run, log, snapshot } = this.#options;
    const { text, hasReports, onCommitted } = snapshot();
    const save = await pack(text);
    // If stopped meanwhile, this older state must not be numbered after the final save.
    if (!this.#timer) return;
    const id = await lease.write(save, "auto", run, hasReports);
    onCommitted?.();
    if (!this.#timer) return;
    this.#savedStateAt = takenAt;
    if (this.#errorLoggedAt !== undefined) log.info({ world: lease.world }, "Saving works again");
    this.#errorLoggedAt = undefined;
    this.#verifier.saved(id);
    if (this.#saves++ % SAVES_BETWEEN_PRUNES === 0) void this.#prune();
  }

  async #prune(): Promise<void> {
    const { lease, log } = this.#options;
    await lease
      .prune((id) => id === this.#verifier.pendingId)
      .catch((error: unknown) => {
        log.warn({ world: lease.world, reason: reasonOf(error) }, "Could not thin out old saves");
      });
  }

  #failed(error: unknown): void {
    const { lease, log, onFenced } = this.#options;
    const now = performance.now();
    if (!this.#timer) return;
    if (hasCode(error, "lease_lost")) {
      onFenced(reasonOf(error));
    } else if (this.#errorLoggedAt === undefined || now - this.#errorLoggedAt >= ERROR_LOG_INTERVAL_MS) {
      this.#errorLoggedAt = now;
      // Anything but a StoreError is a bug in the snapshot, whose stack is wanted.
      const detail = error instanceof StoreError ? { reason: error.message } : { err: error };
      log.error({ world: lease.world, ...detail }, "Saving failed; it will be retried");
    }
  }
}
