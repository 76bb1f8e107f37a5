import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, reasonOf, StoreError } from "../errors.ts";
import { damagedFrom } from "../history/chain.ts";
import { type Load, loadSave } from "../history/recover.ts";
import type { Lease } from "../leases/lease.ts";
import type { Log, Store } from "../store.ts";

const DEFAULT_VERIFY_INTERVAL_MS = 60_000;
/** A world whose saves do not load is checked this many times as often, so that a fix is noticed soon. */
const FAILING_SPEED_UP = 6;
/** The share of a process's time that routine verifying may take. With many or large worlds, the interval grows. */
const ROUTINE_TIME_SHARE = 0.0025;
/** The share of a process's time for trying saves that have failed to load. */
const RETRY_TIME_SHARE = 0.05;

/** A load that hangs holds up every world, so after one a process verifies nothing for this long. */
const PAUSE_AFTER_HANG_MS = 5 * 60_000;

/** When the pause after a hang ends, for each store. */
const pausedUntil = new WeakMap<Store, number>();

/** A loaded save is a second copy of its world, so a process loads one at a time. Each world queues two at most. */
let queue: Promise<unknown> = Promise.resolve();
/** How long it takes to verify every live world of this process once. */
let roundMs = 0;

/** Whether a world's saves reach the database and load again. A plugin that hangs in a load says nothing about the process. */
export type SaveHealth = "ok" | "plugin_hangs" | "failing";

export interface VerifierOptions {
  store: Store;
  lease: Lease;
  log: Log;
  load: Load<unknown>;
  verifyIntervalMs?: number | undefined;
}

/** Reads back and loads some of a live world's saves, so that pruning always spares one that is known to load. */
export class Verifier {
  readonly #options: VerifierOptions;
  #dueAt: number;
  #costMs = 0;
  #pendingId: number | undefined;
  /** Why the last save that was tried did not load. */
  #failure: unknown;
  #stopped = false;

  constructor(options: VerifierOptions) {
    this.#options = options;
    const { lease } = options;
    // Opening a world has verified a save, but a new world has none.
    this.#dueAt = lease.verifiedId === undefined ? 0 : this.#nextDueAt();
    if (lease.verifiedId !== undefined) {
      this.#clearStaleMarks(lease.verifiedId).catch((error: unknown) => this.#postponed(error));
    }
  }

  /** Whether the last save that was tried has loaded. */
  get health(): SaveHealth {
    if (this.#failure === undefined) return "ok";
    return hangIn(this.#failure) ? "plugin_hangs" : "failing";
  }

  /** The save that is being verified, which must not be pruned meanwhile. */
  get pendingId(): number | undefined {
    return this.#pendingId;
  }

  get #paused(): boolean {
    return performance.now() < (pausedUntil.get(this.#options.store) ?? 0);
  }

  /** Call after each committed save. Verifies that save in the background, if a check is due. */
  saved(id: number): void {
    if (this.#pendingId !== undefined || performance.now() < this.#dueAt || this.#paused) return;
    this.#pendingId = id;
    this.#verify(id)
      .catch((error: unknown) => this.#postponed(error))
      .finally(() => (this.#pendingId = undefined));
  }

  stop(): void {
    this.#setCost(0);
    this.#stopped = true;
  }

  /** Verifies a save, even after `stop`. Rejects if it does not load. */
  async check(id: number): Promise<void> {
    await inTurn(() => this.#load(id));
  }

  async #verify(id: number): Promise<void> {
    const { lease, log } = this.#options;
    const failure = await this.#failureOf(id);
    if (this.#stopped) return;
    const about = { world: lease.world, save: id };
    if (failure !== undefined) {
      const detail = { reason: reasonOf(failure), verified: lease.verifiedId, err: hangIn(failure) };
      log.error({ ...about, ...detail }, "A save does not load; the last one that does is kept");
    } else if (this.health !== "ok") log.info(about, "Saves load again");
    this.#failure = failure;
    this.#dueAt = this.#nextDueAt();
    if (failure === undefined) await lease.markVerified(id);
  }

  /** A save that an earlier release or other rules found damaged may load now, and need not be kept for good. */
  async #clearStaleMarks(openedId: number): Promise<void> {
    const { store, lease } = this.#options;
    const saves = (await store.saves(lease.world)).filter(({ id }) => id <= openedId);
    let brokenFrom = Number.POSITIVE_INFINITY;
    for (const [index, { id, kept }] of saves.entries()) {
      if (kept !== "damaged" || id >= brokenFrom) continue;
      const failure = await this.#failureOf(id);
      if (this.#stopped) return;
      brokenFrom = damagedFrom(failure, id);
      const next = saves[index - 1];
      // The newest save that a fallback skipped holds play that no later save has, so it stays as superseded.
      const passedOver = next?.kept !== "damaged" && next?.id !== openedId;
      if (failure === undefined) await lease.clearDamage(id, passedOver ? "superseded" : null);
      await sleep(roundMs / RETRY_TIME_SHARE, undefined, { ref: false });
    }
  }

  /** Resolves with the reason that a save does not load, or undefined. Rejects if the database is unavailable. */
  #failureOf(id: number): Promise<unknown> {
    return inTurn(async () => (this.#stopped ? undefined : this.#load(id))).catch((error: unknown) => {
      if (hasCode(error, "unavailable")) throw error;
      return error;
    });
  }

  async #load(id: number): Promise<undefined> {
    const { store, lease, load } = this.#options;
    if (this.#paused)
      throw new StoreError("unavailable", "no save is verified for a while, since loading one hung");
    try {
      return await loadSave(store, lease.world, id, async (json) => {
        // The read is not timed: a slow database costs this process nothing, and must not put off the next check.
        const startedAt = performance.now();
        try {
          await load(json);
          return undefined;
        } finally {
          this.#setCost(performance.now() - startedAt);
        }
      });
    } catch (error) {
      if (hangIn(error)) {
        pausedUntil.set(store, performance.now() + PAUSE_AFTER_HANG_MS);
        // Counting the time of the hang would put off every other world's check for an hour.
        this.#setCost(0);
      }
      throw error;
    }
  }

  #setCost(ms: number): void {
    if (this.#stopped) return;
    roundMs += ms - this.#costMs;
    this.#costMs = ms;
  }

  #nextDueAt(): number {
    const { verifyIntervalMs = DEFAULT_VERIFY_INTERVAL_MS } = this.#options;
    const [speedUp, share] =
      this.health === "ok" ? [1, ROUTINE_TIME_SHARE] : [FAILING_SPEED_UP, RETRY_TIME_SHARE];
    return performance.now() + Math.max(verifyIntervalMs / speedUp, roundMs / share);
  }

  #postponed(error: unknown): void {
    if (this.#stopped) return;
    const { lease, log } = this.#options;
    // Try again after the next committed save, which shows that the database is back.
    this.#dueAt = 0;
    log.warn({ world: lease.world, reason: reasonOf(error) }, "Could not verify a save");
  }
}

/** The watchdog's error behind a failure to load, whose stack says where the code hung. */
function hangIn(failure: unknown): Error | undefined {
  const cause = failure instanceof Error ? failure.cause : undefined;
  return cause instanceof Error && cause.name === "HangError" ? cause : undefined;
}

function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const done = queue.then(work);
  queue = done.catch(() => undefined);
  return done;
}
