import { hasCode, reasonOf, StoreError } from "../errors.ts";
import { type Chain, hasRoom } from "../history/chain.ts";
import { lengthOf, pack } from "../history/codec.ts";
import { joinRound } from "../rounds.ts";
import { withTimeout } from "../timeout.ts";
import { Verifier, type VerifierOptions } from "./verifier.ts";

/** Pruning reads the whole history, so it waits for this many saves, and for the history to grow by this share. */
const SAVES_BETWEEN_PRUNES = 10;
const GROWTH_BETWEEN_PRUNES = 0.5;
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
  /** The world as JSON, in parts, best with `format` and `tick` first. Called at once or not at all. */
  whole(): readonly string[];
  /** What differs from the snapshot before, for a `PatchedSave`. If it is `idle`, losing it would lose no play. */
  change?: { parts: readonly string[]; idle: boolean };
  hasReports?: boolean;
  /** When the oldest play that it lacks took place, by `performance.now()`. The default is that it lacks none. */
  unsavedSince?: number | undefined;
  /** Called once the database has committed it, or holds the same but for an idle change. */
  onCommitted?(): void;
}

interface SaverOptions extends VerifierOptions {
  run: number;
  intervalMs: number;
  idleIntervalMs: number;
  prepare(): Promise<void> | undefined;
  snapshot(): Snapshot;
  onFenced(reason: string): void;
}

/** Saves a world in each of the process's rounds, one save at a time, from construction until `stop`. */
export class Saver {
  readonly #options: SaverOptions;
  readonly #verifier: Verifier;
  readonly #leaveRound: () => void;
  /** For a save outside the rounds. */
  #timer: NodeJS.Timeout | undefined;
  #stopped = false;
  /** The earliest that a hurried save may begin. Undefined while one is being written. */
  #restedAt: number | undefined = 0;
  #missedRound = false;
  /** Undefined unless the last snapshot is known to be in the database, so that a change can follow it. */
  #chain: Chain | undefined;
  #writtenAt = 0;
  #savesUntilPrune = 0;
  #hurried = false;
  /** When the last snapshot that the database has was taken, and when the oldest play that it lacks took place. */
  #savedAt = performance.now();
  #unsavedSince = this.#savedAt;
  /** Set while saving is failing. */
  #errorLoggedAt: number | undefined;

  constructor(options: SaverOptions) {
    this.#options = options;
    this.#verifier = new Verifier(options);
    this.#timer = setTimeout(() => this.#run()).unref();
    this.#leaveRound = joinRound(options.intervalMs, () => void this.#run());
  }

  get ageMs(): number {
    return performance.now() - this.#unsavedSince;
  }

  /** Whether saves reach the database and load again. A world that is slow to offer new play shows in `ageMs`. */
  get healthy(): boolean {
    return this.inService && !this.#verifier.failing;
  }

  /** The same, but one world's plugin that hangs as a save is verified is no reason to send the process no players. */
  get inService(): boolean {
    const late = performance.now() - this.#savedAt > this.#options.intervalMs + LATE_SAVE_MS;
    return this.#errorLoggedAt === undefined && !late && (!this.#verifier.failing || this.#verifier.hung);
  }

  /** Brings the next save forward. */
  hurry(): void {
    if (this.#hurried) return;
    this.#hurried = true;
    this.#schedule();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#stopped = true;
    this.#leaveRound();
    this.#verifier.stop();
  }

  /** Writes the whole state as it is at the call, retrying until `deadline`, by `performance.now()`. */
  async saveFinal(deadline: number): Promise<void> {
    const id = await this.#writeFinal(deadline);
    // After a save that did not load, a close is clean only if this one does.
    if (this.#verifier.failing)
      await withTimeout(Math.max(0, deadline - performance.now()), this.#verifier.check(id));
  }

  async #writeFinal(deadline: number): Promise<number> {
    const { lease, run, snapshot } = this.#options;
    const takenAt = performance.now();
    const { whole, hasReports, onCommitted } = snapshot();
    const save = await pack(whole());
    for (;;) {
      try {
        const id = await withTimeout(
          Math.max(0, deadline - performance.now()),
          lease.write(save, "final", run, hasReports),
        );
        this.#savedAt = this.#unsavedSince = takenAt;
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
    if (this.#stopped || this.#restedAt === undefined || !(this.#hurried || this.#missedRound)) return;
    const waitMs = this.#missedRound ? 0 : Math.max(0, this.#restedAt - performance.now());
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), waitMs).unref();
  }

  async #run(): Promise<void> {
    this.#missedRound = this.#restedAt === undefined;
    if (this.#missedRound) return;
    clearTimeout(this.#timer);
    const startedAt = performance.now();
    const hurried = this.#hurried;
    this.#restedAt = undefined;
    this.#hurried = false;
    let restMs = LEAST_REST_MS;
    try {
      await this.#save();
    } catch (error) {
      // The write may have landed all the same, or land yet. A whole save is right either way.
      this.#chain = undefined;
      this.#hurried ||= hurried;
      restMs = MOST_REST_MS;
      this.#failed(error);
    }
    const now = performance.now();
    this.#restedAt = now + Math.max(restMs, Math.min(MOST_REST_MS, REST_FACTOR * (now - startedAt)));
    this.#schedule();
  }

  async #save(): Promise<void> {
    const { lease, log, idleIntervalMs, prepare, snapshot } = this.#options;
    const preparing = prepare();
    if (preparing) await preparing;
    if (this.#stopped) return;
    const takenAt = performance.now();
    const taken = snapshot();
    // A save that does not load may be damaged anywhere in its chain.
    if (this.#verifier.failing) this.#chain = undefined;
    // With nothing to write, an outage should still show.
    if (this.#chain && taken.change?.idle && takenAt - this.#writtenAt < idleIntervalMs)
      await lease.checkWritable();
    else if (await this.#write(taken)) this.#writtenAt = takenAt;
    else return;
    taken.onCommitted?.();
    if (this.#stopped) return;
    this.#savedAt = takenAt;
    this.#unsavedSince = taken.unsavedSince ?? takenAt;
    if (this.#errorLoggedAt !== undefined) log.info({ world: lease.world }, "Saving works again");
    this.#errorLoggedAt = undefined;
  }

  /** Writes the change if the chain has room for it, and otherwise begins a new chain. False if it wrote nothing. */
  async #write({ whole, change, hasReports }: Snapshot): Promise<boolean> {
    const { lease, run } = this.#options;
    // A world's first save is not built on, so that there is always another to fall back to.
    const open = this.#chain?.base === 1 ? undefined : this.#chain;
    const chain = change && open && hasRoom(open, lengthOf(change.parts)) ? open : undefined;
    const parts = change && chain ? change.parts : whole();
    const save = await pack(parts);
    // If stopped meanwhile, this older state must not be numbered after the final save.
    if (this.#stopped) return false;
    const id = await lease.write(save, "auto", run, hasReports, chain?.base);
    this.#chain = chain
      ? { ...chain, changes: chain.changes + 1, changesLength: chain.changesLength + save.bytes }
      : { base: id, wholeLength: save.bytes, changes: 0, changesLength: 0 };
    if (this.#stopped) return true;
    this.#verifier.saved(id);
    // Nothing of a chain can go while it is being added to.
    if (--this.#savesUntilPrune <= 0 && !chain) void this.#prune(id);
    return true;
  }

  async #prune(newestId: number): Promise<void> {
    const { lease, log } = this.#options;
    this.#savesUntilPrune = SAVES_BETWEEN_PRUNES;
    if (newestId === 1) return;
    try {
      const left = await lease.prune((id) => id === this.#verifier.pendingId);
      this.#savesUntilPrune += Math.max(0, left * GROWTH_BETWEEN_PRUNES - SAVES_BETWEEN_PRUNES);
    } catch (error) {
      log.warn({ world: lease.world, reason: reasonOf(error) }, "Could not thin out old saves");
    }
  }

  #failed(error: unknown): void {
    const { lease, log, onFenced } = this.#options;
    const now = performance.now();
    if (this.#stopped) return;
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
