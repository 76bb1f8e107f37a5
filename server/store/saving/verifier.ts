import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, reasonOf, StoreError } from "../errors.ts";
import { damagedFrom } from "../history/chain.ts";
import { type Load, loadSave } from "../history/recover.ts";
import type { Lease } from "../leases/lease.ts";
import type { Log, Store } from "../store.ts";

const DEFAULT_VERIFY_INTERVAL_MS = 60_000;
/** A world whose saves do not load is tried this many times as often, so that it is soon healthy once mended. */
const FAILING_SPEED_UP = 6;
/** The share of a process's time that routine verifying may take. With many or large worlds, the interval grows. */
const ROUTINE_TIME_SHARE = 0.0025;
/** The same, for saves that have failed to load. */
const RETRY_TIME_SHARE = 0.05;

/** A load that hangs holds up every world, so after one a process verifies nothing for this long. */
const PAUSE_AFTER_HANG_MS = 5 * 60_000;

/** By store, when that pause ends. */
const pausedUntil = new WeakMap<Store, number>();

/** A loaded save is a second copy of its world, so a process loads one at a time. Each world queues two at most. */
let queue: Promise<unknown> = Promise.resolve();
/** How long it takes to verify every live world of this process once. */
let roundMs = 0;

export interface VerifierOptions {
  store: Store;
  lease: Lease;
  log: Log;
  load: Load<unknown>;
  verifyIntervalMs?: number | undefined;
}

/** Reads a live world's saves back and loads them, now and then, so that pruning knows one that it must spare. */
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

  /** True from a save that did not load until one does. */
  get failing(): boolean {
    return this.#failure !== undefined;
  }

  /** Whether that is because a plugin's code hung, which says nothing about the process or its database. */
  get hung(): boolean {
    return hangIn(this.#failure) !== undefined;
  }

  /** The save that is waiting for its verdict, which must not be pruned meanwhile. */
  get pendingId(): number | undefined {
    return this.#pendingId;
  }

  get #paused(): boolean {
    return performance.now() < (pausedUntil.get(this.#options.store) ?? 0);
  }

  /** Told of each committed save. Verifies it in the background if one is due. */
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

  /** Loads a save in its turn, even after `stop`. Rejects if it does not load. */
  async check(id: number): Promise<void> {
    await inTurn(() => this.#load(id));
  }

  async #verify(id: number): Promise<void> {
    const { lease, log } = this.#options;
    const failure = await this.#failureOf(id);
    if (this.#stopped) return;
    const about = { world: lease.world, save: id };
    if (failure !== undefined) {
      const detail = {
        ...about,
        reason: reasonOf(failure),
        verified: lease.verifiedId,
        err: hangIn(failure),
      };
      log.error(detail, "A save does not load; the last one that does is kept");
    } else if (this.failing) log.info(about, "Saves load again");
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
      // The newest of the saves that a fallback passed over holds play that no later save has.
      const passedOver = next?.kept !== "damaged" && next?.id !== openedId;
      if (failure === undefined) await lease.clearDamage(id, passedOver ? "superseded" : null);
      await sleep(roundMs / RETRY_TIME_SHARE, undefined, { ref: false });
    }
  }

  /** Why a save does not load, if it does not. Rejects if the database cannot say. */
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
        // The pause paces it, and its cost would put off every other world's turn for an hour.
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
    const wantedMs = this.failing ? verifyIntervalMs / FAILING_SPEED_UP : verifyIntervalMs;
    const share = this.failing ? RETRY_TIME_SHARE : ROUTINE_TIME_SHARE;
    return performance.now() + Math.max(wantedMs, roundMs / share);
  }

  #postponed(error: unknown): void {
    if (this.#stopped) return;
    const { lease, log } = this.#options;
    // The next save that is committed shows that the database is back.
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
