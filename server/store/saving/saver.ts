import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, reasonOf, StoreError } from "../errors.ts";
import { type Chain, hasRoom } from "../history/chain.ts";
import { lengthOf, pack } from "../history/codec.ts";
import { joinRound } from "../rounds.ts";
import { withTimeout } from "../timeout.ts";
import { type SaveHealth, Verifier, type VerifierOptions } from "./verifier.ts";

const DEFAULT_INTERVAL_MS = 1000;
const DEFAULT_IDLE_INTERVAL_MS = 10_000;
/** Pruning reads the whole history, so it waits for this many saves, and for the history to grow by this share. */
const SAVES_BETWEEN_PRUNES = 10;
const GROWTH_BETWEEN_PRUNES = 0.5;
const FINAL_RETRY_MS = 250;
const ERROR_LOG_INTERVAL_MS = 30_000;
/** How late a save may be before it counts as failing. A write to an unresponsive database takes longer to fail. */
const LATE_SAVE_MS = 2000;

/** A hurried save waits this many times as long as the last save took, so that saving takes a small share of the time. */
const REST_FACTOR = 3;
const LEAST_REST_MS = 20;
const MOST_REST_MS = 1000;

/** A state to save, with what depends on its being saved. */
export interface Snapshot {
  /** The world as JSON, in parts, best with `format` and `tick` first. The saver calls it at once or not at all. */
  whole(): readonly string[];
  /** What differs from the previous snapshot, for a `PatchedSave`. It is `idle` if only the tick count differs. */
  change?: { parts: readonly string[]; idle: boolean };
  hasReports?: boolean;
  /** If the world has run on since this state, when its next tick ended, by `performance.now()`. */
  unsavedSince?: number | undefined;
  /** Called once the database holds this state, or one that differs only by an idle change. */
  onCommitted?(): void;
}

export interface SnapshotSource {
  /** Does any work that makes the next snapshot quick. */
  prepare?(): Promise<void>;
  /** If it throws, nothing is written. */
  snapshot(): Snapshot;
}

export interface SaveTiming {
  saveIntervalMs?: number | undefined;
  /** How often a world is saved while nothing but its tick count changes. */
  idleSaveIntervalMs?: number | undefined;
  /** How often a save is read back and loaded, to verify it. */
  verifyIntervalMs?: number | undefined;
}

interface SaverOptions extends VerifierOptions, SaveTiming {
  run: number;
  source: SnapshotSource;
  onFenced(reason: string): void;
}

type State =
  // A hurried save may begin at `until`. A round's save does not wait for that.
  | { is: "resting"; until: number }
  // If a round has come during this save, the next save follows at once.
  | { is: "saving"; missedRound: boolean }
  | { is: "stopped" };

/** Saves a world in each of the process's rounds, one save at a time, from construction until `stop`. */
export class Saver {
  readonly #options: SaverOptions;
  readonly #intervalMs: number;
  readonly #verifier: Verifier;
  readonly #leaveRound: () => void;
  #state: State = { is: "resting", until: 0 };
  /** Starts a save outside the rounds. */
  #timer: NodeJS.Timeout | undefined;
  #hurried = false;
  /** Set while the last snapshot is known to be in the database, so that a change can follow it. */
  #chain: Chain | undefined;
  #writtenAt = 0;
  #savesUntilPrune = 0;
  /** When the newest committed snapshot was taken, and when the oldest play that is not saved took place. */
  #savedAt = performance.now();
  #unsavedSince = this.#savedAt;
  /** Set while saving is failing. */
  #errorLoggedAt: number | undefined;

  constructor(options: SaverOptions) {
    this.#options = options;
    this.#intervalMs = options.saveIntervalMs ?? DEFAULT_INTERVAL_MS;
    this.#verifier = new Verifier(options);
    this.#schedule();
    this.#leaveRound = joinRound(this.#intervalMs, () => void this.#run());
  }

  get ageMs(): number {
    return performance.now() - this.#unsavedSince;
  }

  get health(): SaveHealth {
    const isLate = performance.now() - this.#savedAt > this.#intervalMs + LATE_SAVE_MS;
    return isLate || this.#errorLoggedAt !== undefined ? "failing" : this.#verifier.health;
  }

  /** Brings the next save forward. */
  hurry(): void {
    if (this.#hurried) return;
    this.#hurried = true;
    this.#schedule();
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#state = { is: "stopped" };
    this.#leaveRound();
    this.#verifier.stop();
  }

  /** Writes the whole state as it is at the call, retrying until `deadline`, by `performance.now()`. */
  async saveFinal(deadline: number): Promise<void> {
    const { lease, run, source } = this.#options;
    const inTime = <T>(work: Promise<T>) => withTimeout(Math.max(0, deadline - performance.now()), work);
    const takenAt = performance.now();
    const { whole, hasReports, onCommitted } = source.snapshot();
    const save = await pack(whole());
    let id: number | undefined;
    while (id === undefined) {
      id = await inTime(lease.write(save, "final", run, hasReports)).catch((cause: unknown) => {
        if (hasCode(cause, "lease_lost")) throw cause;
        if (performance.now() + FINAL_RETRY_MS < deadline) return sleep(FINAL_RETRY_MS, undefined);
        const message = `The final save of world "${lease.world}" failed: ${reasonOf(cause)}`;
        throw new StoreError("unavailable", message, { cause });
      });
    }
    this.#savedAt = this.#unsavedSince = takenAt;
    onCommitted?.();
    // If an earlier save did not load, the close counts as clean only if this one does.
    if (this.#verifier.health !== "ok") await inTime(this.#verifier.check(id));
  }

  get #stopped(): boolean {
    return this.#state.is === "stopped";
  }

  /** Starts a save when the present rest ends. */
  #schedule(): void {
    if (this.#state.is !== "resting") return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), Math.max(0, this.#state.until - performance.now())).unref();
  }

  async #run(): Promise<void> {
    if (this.#state.is === "saving") this.#state.missedRound = true;
    if (this.#state.is !== "resting") return;
    const saving: State = { is: "saving", missedRound: false };
    this.#state = saving;
    clearTimeout(this.#timer);
    const startedAt = performance.now();
    const hurried = this.#hurried;
    this.#hurried = false;
    let restMs = LEAST_REST_MS;
    try {
      await this.#save();
    } catch (error) {
      // The write may have been committed anyway, or may be yet. A whole save is correct in either case.
      this.#chain = undefined;
      this.#hurried ||= hurried;
      restMs = MOST_REST_MS;
      this.#failed(error);
    }
    if (this.#stopped) return;
    const now = performance.now();
    restMs = Math.max(restMs, Math.min(MOST_REST_MS, REST_FACTOR * (now - startedAt)));
    this.#state = { is: "resting", until: saving.missedRound ? now : now + restMs };
    if (this.#hurried || saving.missedRound) this.#schedule();
  }

  async #save(): Promise<void> {
    const { lease, log, source, idleSaveIntervalMs = DEFAULT_IDLE_INTERVAL_MS } = this.#options;
    if (source.prepare) await source.prepare();
    if (this.#stopped) return;
    const takenAt = performance.now();
    const taken = source.snapshot();
    // A save that does not load may be damaged anywhere in its chain.
    if (this.#verifier.health !== "ok") this.#chain = undefined;
    // An idle world writes nothing, but still checks the database so that an outage is noticed.
    if (this.#chain && taken.change?.idle && takenAt - this.#writtenAt < idleSaveIntervalMs)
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

  /** Writes the change if the chain has room for it, and otherwise a whole save. Returns false if it wrote nothing. */
  async #write({ whole, change, hasReports }: Snapshot): Promise<boolean> {
    const { lease, run } = this.#options;
    // No change is added to a world's first save, so that there is soon a second whole save to fall back to.
    const open = this.#chain?.base === 1 ? undefined : this.#chain;
    const chain = change && open && hasRoom(open, lengthOf(change.parts)) ? open : undefined;
    const parts = change && chain ? change.parts : whole();
    const save = await pack(parts);
    // After a stop, this older state must not get a higher id than the final save.
    if (this.#stopped) return false;
    const id = await lease.write(save, "auto", run, hasReports, chain?.base);
    this.#chain = chain
      ? { ...chain, changes: chain.changes + 1, changesLength: chain.changesLength + save.bytes }
      : { base: id, wholeLength: save.bytes, changes: 0, changesLength: 0 };
    if (this.#stopped) return true;
    this.#verifier.saved(id);
    // No part of a growing chain can be deleted, so pruning waits for a new chain.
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
      // Anything but a StoreError is a bug in taking the snapshot, so its stack is logged.
      const detail = error instanceof StoreError ? { reason: error.message } : { err: error };
      log.error({ world: lease.world, ...detail }, "Saving failed; it will be retried");
    }
  }
}
