import type { LivenessProbe } from "../database/engine.ts";
import { reasonOf, StoreError } from "../errors.ts";
import { countUncleanOpens, keepOriginal, recover } from "../history/recover.ts";
import { startHeartbeat } from "../leases/heartbeat.ts";
import type { Lease } from "../leases/lease.ts";
import { takeLease } from "../leases/takeover.ts";
import type { Log, Store } from "../store.ts";
import { withTimeout } from "../timeout.ts";
import { Saver, type SaveTiming, type SnapshotSource } from "./saver.ts";
import type { SaveHealth } from "./verifier.ts";

const DEFAULT_LEASE_MS = 6000;
const DEFAULT_CLOSE_DEADLINE_MS = 8000;
/** A lease that cannot be released ends by itself, so it is not worth a long wait. */
const RELEASE_WAIT_MS = 1000;
/** After a failed final save the wait is shorter, so that the shutdown has time left to report the failure. */
const HURRIED_RELEASE_WAIT_MS = 250;

export interface PersisterOptions<T> extends SaveTiming {
  store: Store;
  world: string;
  /** The name of this process, which others are given when they are refused the lease. It need not be unique. */
  owner: string;
  log: Log;
  /** Makes a world from a save, to open it or to verify the save. It refuses a save by throwing an error with a `fault`. */
  load(json: string): T | Promise<T>;
  /** Whether `load` had to change what a save holds. Such a save is then never pruned. */
  isAltered?(loaded: T): boolean;
  /** Whether other servers take over a world whose lease runs out. If not, play goes on through any database outage. */
  clustered?: boolean | undefined;
  /** Ways to tell a killed process from a stalled one. With none, a killed holder's lease has to run out. */
  livenessProbes?: readonly LivenessProbe[] | undefined;
  leaseMs?: number | undefined;
  /** How long `close` retries the final save. */
  closeDeadlineMs?: number | undefined;
}

interface PersisterHooks extends SnapshotSource {
  /** Another process has the world, or may have: stop playing. Called once at most, and never after closing. */
  onLost(reason: string): void;
}

type State =
  | { is: "loaded" }
  | { is: "saving"; hooks: PersisterHooks }
  | { is: "lost"; reason: string }
  | { is: "ended"; done: Promise<void>; wasLost: boolean };

/** Holds one live world's lease and keeps the world saved. */
export class Persister {
  /** The fencing token. It is higher at every open of a world, whatever happens to its saves. */
  readonly epoch: number;
  /**
   * 0 for a new world, and after a clean close of the run before. Otherwise how many times the world has gone live
   * since the loaded state was saved, this time included. A rollback dates from the save that it copied, and an
   * import from before the first run.
   */
  readonly uncleanOpens: number;
  readonly #options: PersisterOptions<unknown> & { lease: Lease; run: number };
  #state: State = { is: "loaded" };
  #stopHeartbeat: (() => void) | undefined;
  #saver: Saver | undefined;

  private constructor(options: PersisterOptions<unknown>, lease: Lease, run: number, uncleanOpens: number) {
    this.epoch = lease.epoch;
    this.uncleanOpens = uncleanOpens;
    this.#options = { ...options, lease, run };
  }

  /** Takes the lease and loads the newest sound save. `loaded` is undefined for a world that has none. */
  static async open<T>(
    options: PersisterOptions<T>,
  ): Promise<{ persister: Persister; loaded: T | undefined }> {
    const { store, log, load, clustered = false, leaseMs = DEFAULT_LEASE_MS } = options;
    const lease = await takeLease({ ...options, leaseMs });
    // A large world may take longer to load than a lease lasts. If the lease is lost meanwhile, the renewal below fails.
    const stopRenewing = startHeartbeat({
      lease,
      leaseMs,
      renewedAt: 0,
      expires: false,
      onLost: () => undefined,
    });
    try {
      const recovered = await recover(store, lease, load, log);
      if (recovered && options.isAltered?.(recovered.loaded))
        await keepOriginal(store, lease, recovered.save.id, log);
      const run = await lease.beginRun();
      // Loading may have used up much of the lease.
      const renewedAt = performance.now();
      await lease.renew();
      const persister = new Persister(options, lease, run, countUncleanOpens(run, recovered));
      persister.#stopHeartbeat = startHeartbeat({
        lease,
        leaseMs,
        renewedAt,
        expires: clustered && store.engine === "postgres",
        onLost: (reason) => persister.#lose(reason),
      });
      return { persister, loaded: recovered?.loaded };
    } catch (error) {
      await release(lease, log);
      throw error;
    } finally {
      stopRenewing();
    }
  }

  get lease(): Lease {
    return this.#options.lease;
  }

  /** A world whose lease is lost counts as `failing`. */
  get health(): SaveHealth {
    const state = this.#state;
    if (state.is === "lost" || (state.is === "ended" && state.wasLost)) return "failing";
    return this.#saver?.health ?? "ok";
  }

  /** How much play a crash would lose now. */
  get saveAgeMs(): number {
    return this.#saver?.ageMs ?? 0;
  }

  /** Saves as soon as the caller yields, and then on a timer. */
  start(hooks: PersisterHooks): void {
    const state = this.#state;
    if (this.#saver || state.is === "ended")
      throw new Error("A persister can be started only once, before it is closed");
    if (state.is === "lost") queueMicrotask(() => this.#tellLost(hooks, state.reason));
    else {
      this.#state = { is: "saving", hooks };
      this.#saver = new Saver({ ...this.#options, source: hooks, onFenced: (reason) => this.#lose(reason) });
    }
  }

  /** Brings the next save forward, for someone who waits on it. */
  hurry(): void {
    this.#saver?.hurry();
  }

  /** Saves the world as it is at this call and releases it. Rejects if that state could not be saved. */
  close(): Promise<void> {
    return this.#end(async () => {
      if (this.#state.is === "lost") throw new StoreError("lease_lost", this.#state.reason);
      const { closeDeadlineMs = DEFAULT_CLOSE_DEADLINE_MS } = this.#options;
      await this.#saver?.saveFinal(performance.now() + closeDeadlineMs);
    });
  }

  /** Releases the world without saving it. Never rejects. */
  abandon(): Promise<void> {
    return this.#end(() => Promise.resolve()).catch(() => undefined);
  }

  /** Only the first call does its `lastWork`. Later calls share its outcome. */
  #end(lastWork: () => Promise<void>): Promise<void> {
    const state = this.#state;
    if (state.is === "ended") return state.done;
    this.#saver?.stop();
    let waitMs = HURRIED_RELEASE_WAIT_MS;
    const done = lastWork()
      .then(() => {
        waitMs = RELEASE_WAIT_MS;
      })
      .finally(() => {
        this.#stopHeartbeat?.();
        return release(this.#options.lease, this.#options.log, waitMs);
      });
    this.#state = { is: "ended", done, wasLost: state.is === "lost" };
    return done;
  }

  #lose(reason: string): void {
    const state = this.#state;
    // Nobody plays during a close, and the epoch check alone decides whether the final save is written.
    if (state.is === "lost" || state.is === "ended") return;
    this.#state = { is: "lost", reason };
    this.#saver?.stop();
    this.#stopHeartbeat?.();
    this.#options.log.error({ world: this.#options.world, reason }, "Lost the world's lease");
    if (state.is === "saving") this.#tellLost(state.hooks, reason);
  }

  #tellLost(hooks: PersisterHooks, reason: string): void {
    try {
      if (this.#state.is === "lost") hooks.onLost(reason);
    } catch (err) {
      // This runs in a timer, where an uncaught error would end the process and all its other worlds.
      this.#options.log.error({ world: this.#options.world, err }, "Stopping a lost world failed");
    }
  }
}

async function release(lease: Lease, log: Log, waitMs = RELEASE_WAIT_MS): Promise<void> {
  await withTimeout(waitMs, lease.release()).catch((error: unknown) => {
    log.warn({ world: lease.world, reason: reasonOf(error) }, "Could not release the world's lease");
  });
}
