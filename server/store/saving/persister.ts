import type { LivenessProbe } from "../database/engine.ts";
import { reasonOf, StoreError } from "../errors.ts";
import { countUncleanOpens, keepOriginal, recover } from "../history/recover.ts";
import { startHeartbeat } from "../leases/heartbeat.ts";
import type { Lease } from "../leases/lease.ts";
import { takeLease } from "../leases/takeover.ts";
import type { Log, Store } from "../store.ts";
import { withTimeout } from "../timeout.ts";
import { Saver, type Snapshot } from "./saver.ts";

const DEFAULT_SAVE_INTERVAL_MS = 1000;
const DEFAULT_IDLE_SAVE_INTERVAL_MS = 10_000;
const DEFAULT_LEASE_MS = 6000;
const DEFAULT_CLOSE_DEADLINE_MS = 8000;
/** A lease that cannot be released ends by itself, so it is not worth a long wait. */
const RELEASE_WAIT_MS = 1000;
/** After a final save has failed, what is left of a shutdown's time is for saying so. */
const HURRIED_RELEASE_WAIT_MS = 250;

export interface PersisterOptions<T> {
  store: Store;
  world: string;
  /** Names this process to whoever is refused. It need not be unique. */
  owner: string;
  log: Log;
  /** Also called on the live world's saves, to verify them. Throws an error with a `fault` (see `faultOf`) for a save that it cannot take. */
  load(json: string): T | Promise<T>;
  /** Whether `load` had to change what a save holds. Such a save is then never pruned. */
  isAltered?(loaded: T): boolean;
  /** Whether other servers take over a world whose lease runs out. If none do, play outlasts any outage. */
  clustered?: boolean | undefined;
  /** What tells a killed process from a stalled one. With none, a killed holder's lease has to run out. */
  livenessProbes?: readonly LivenessProbe[] | undefined;
  saveIntervalMs?: number | undefined;
  /** How often a world is saved while nothing but its tick count changes. */
  idleSaveIntervalMs?: number | undefined;
  /** How often a save is read back and given to `load`, to learn that it loads. */
  verifyIntervalMs?: number | undefined;
  leaseMs?: number | undefined;
  /** How long `close` retries the final save. */
  closeDeadlineMs?: number | undefined;
}

interface PersisterHooks {
  /** Work that makes the next snapshot quick, if there is any. */
  prepare?(): Promise<void> | undefined;
  /** The world, or only its text. If it throws, nothing is written. */
  snapshot(): Snapshot | string;
  /** Another process has the world, or may have: stop playing. Called once at most, and never after closing. */
  onLost(reason: string): void;
}

type Settings = PersisterOptions<unknown>;

/** Holds one live world's lease and keeps it saved. */
export class Persister {
  /** The fencing token. It is higher at every open of a world, whatever happens to its saves. */
  readonly epoch: number;
  /**
   * 0 for a new world, and after a clean close of the run before. Otherwise how many times the world has gone live
   * since the loaded state was saved, this time included. A rollback dates from the save that it copied, and an
   * import from before the first run.
   */
  readonly uncleanOpens: number;
  readonly #settings: Settings;
  readonly #lease: Lease;
  readonly #run: number;
  #stopHeartbeat: (() => void) | undefined;
  #hooks: PersisterHooks | undefined;
  #saver: Saver | undefined;
  #lost: string | undefined;
  #ended: Promise<void> | undefined;

  private constructor(settings: Settings, lease: Lease, run: number, uncleanOpens: number) {
    this.epoch = lease.epoch;
    this.uncleanOpens = uncleanOpens;
    this.#settings = settings;
    this.#lease = lease;
    this.#run = run;
  }

  /** Takes the lease and loads the newest sound save. `loaded` is undefined for a world that has none. */
  static async open<T>(
    options: PersisterOptions<T>,
  ): Promise<{ persister: Persister; loaded: T | undefined }> {
    const { store, world, owner, log, load, clustered = false, leaseMs = DEFAULT_LEASE_MS } = options;
    const lease = await takeLease({
      store,
      world,
      owner,
      leaseMs,
      livenessProbes: options.livenessProbes ?? [],
    });
    // A large world may take longer to load than a lease lasts. A loss meanwhile fails the renewal below.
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

  /** False while saves are failing or overdue, and once the world is lost. */
  get healthy(): boolean {
    return this.#lost === undefined && (this.#saver?.healthy ?? true);
  }

  /** See `Saver.inService`. */
  get inService(): boolean {
    return this.#lost === undefined && (this.#saver?.inService ?? true);
  }

  /** How much play a crash would lose now. */
  get saveAgeMs(): number {
    return this.#saver?.ageMs ?? 0;
  }

  /** Saves as soon as the caller yields, and then on a timer. */
  start(hooks: PersisterHooks): void {
    if (this.#hooks || this.#ended)
      throw new Error("A persister can be started only once, before it is closed");
    this.#hooks = hooks;
    const lost = this.#lost;
    if (lost !== undefined) {
      queueMicrotask(() => this.#tellLost(lost));
      return;
    }
    this.#saver = new Saver({
      lease: this.#lease,
      run: this.#run,
      intervalMs: this.#settings.saveIntervalMs ?? DEFAULT_SAVE_INTERVAL_MS,
      log: this.#settings.log,
      store: this.#settings.store,
      load: this.#settings.load,
      verifyIntervalMs: this.#settings.verifyIntervalMs,
      idleIntervalMs: this.#settings.idleSaveIntervalMs ?? DEFAULT_IDLE_SAVE_INTERVAL_MS,
      prepare: () => hooks.prepare?.(),
      snapshot() {
        const taken = hooks.snapshot();
        return typeof taken === "string" ? { whole: () => [taken] } : taken;
      },
      onFenced: (reason) => this.#lose(reason),
    });
  }

  /** Brings the next save forward, for someone who waits on it. */
  hurry(): void {
    this.#saver?.hurry();
  }

  /** Saves the world as it is at this call and releases it. Rejects if that state could not be saved. */
  close(): Promise<void> {
    this.#ended ??= this.#end(async () => {
      if (this.#lost !== undefined) throw new StoreError("lease_lost", this.#lost);
      const { closeDeadlineMs = DEFAULT_CLOSE_DEADLINE_MS } = this.#settings;
      await this.#saver?.saveFinal(performance.now() + closeDeadlineMs);
    });
    return this.#ended;
  }

  /** Releases the world without saving it. Never rejects. */
  abandon(): Promise<void> {
    this.#ended ??= this.#end(() => Promise.resolve());
    return this.#ended.catch(() => undefined);
  }

  async #end(lastWork: () => Promise<void>): Promise<void> {
    this.#saver?.stop();
    let waitMs = HURRIED_RELEASE_WAIT_MS;
    try {
      await lastWork();
      waitMs = RELEASE_WAIT_MS;
    } finally {
      this.#stopHeartbeat?.();
      await release(this.#lease, this.#settings.log, waitMs);
    }
  }

  #lose(reason: string): void {
    // While closing nobody plays, and the fence alone decides whether the final save lands.
    if (this.#lost !== undefined || this.#ended) return;
    this.#lost = reason;
    this.#saver?.stop();
    this.#stopHeartbeat?.();
    this.#settings.log.error({ world: this.#lease.world, reason }, "Lost the world's lease");
    this.#tellLost(reason);
  }

  #tellLost(reason: string): void {
    try {
      if (!this.#ended) this.#hooks?.onLost(reason);
    } catch (err) {
      // Thrown from a timer, it would take the other worlds down with the process.
      this.#settings.log.error({ world: this.#lease.world, err }, "Stopping a lost world failed");
    }
  }
}

async function release(lease: Lease, log: Log, waitMs = RELEASE_WAIT_MS): Promise<void> {
  await withTimeout(waitMs, lease.release()).catch((error: unknown) => {
    log.warn({ world: lease.world, reason: reasonOf(error) }, "Could not release the world's lease");
  });
}
