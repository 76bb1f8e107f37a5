import { pack } from "./codec.ts";
import { hasCode, reasonOf, StoreError } from "./errors.ts";
import { withTimeout } from "./timeout.ts";
import { Verifier, type VerifierOptions } from "./verifier.ts";

const SAVES_BETWEEN_PRUNES = 10;
const FINAL_RETRY_MS = 250;
const ERROR_LOG_INTERVAL_MS = 30_000;
/** How late a save may be before it counts as failing. A write to a silent database takes longer to say so. */
const LATE_SAVE_MS = 2000;

interface SaverOptions extends VerifierOptions {
  run: number;
  intervalMs: number;
  snapshot(): string;
  onFenced(reason: string): void;
}

/** Saves a world on a timer, one save at a time, from construction until `stop`. */
export class Saver {
  readonly #options: SaverOptions;
  readonly #verifier: Verifier;
  #timer: NodeJS.Timeout | undefined;
  #saves = 0;
  #savedStateAt = performance.now();
  /** Set while saving is failing. */
  #errorLoggedAt: number | undefined;

  constructor(options: SaverOptions) {
    this.#options = options;
    this.#verifier = new Verifier(options);
    this.#schedule(0);
  }

  get ageMs(): number {
    return performance.now() - this.#savedStateAt;
  }

  get healthy(): boolean {
    const late = this.ageMs > this.#options.intervalMs + LATE_SAVE_MS;
    return this.#errorLoggedAt === undefined && !late && !this.#verifier.failing;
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
    const save = await pack(snapshot());
    for (;;) {
      try {
        const id = await withTimeout(
          Math.max(0, deadline - performance.now()),
          lease.write(save, "final", run),
        );
        this.#savedStateAt = takenAt;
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

  #schedule(delayMs: number): void {
    this.#timer = setTimeout(async () => {
      const startedAt = performance.now();
      await this.#save(startedAt).catch((error: unknown) => this.#failed(error));
      // Timed from start to start, so the time that a write takes does not stretch the interval.
      if (this.#timer) this.#schedule(Math.max(0, startedAt + this.#options.intervalMs - performance.now()));
    }, delayMs).unref();
  }

  async #save(takenAt: number): Promise<void> {
    const { lease, run, log, snapshot } = this.#options;
    const save = await pack(snapshot());
    // If stopped meanwhile, this older state must not be numbered after the final save.
    if (!this.#timer) return;
    const id = await lease.write(save, "auto", run);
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
