import { setTimeout as pause } from "node:timers/promises";
import type { Logger } from "pino";
import type { Host } from "../../host/host.ts";
import { accountsOf, type LogCommand } from "../../host/travel.ts";
import type { Parcel } from "../../sim/travel/index.ts";
import { hasCode } from "../../store/errors.ts";
import type { Lease } from "../../store/leases/lease.ts";
import type { TransferTable } from "../../store/travel/transfers.ts";

const RETRY_MS = 250;

/** Why a parcel comes back to its source. */
export type Failure = NonNullable<Extract<LogCommand, { type: "arrive" }>["failure"]>;

interface TravelLogOptions {
  host: Host;
  lease: Lease;
  transfers: TransferTable;
  log: Logger;
  /** Aborts when the world closes. */
  signal: AbortSignal;
  /** The world is out of step with its log, and must be opened again to catch up. */
  stop(cause: Error): void;
}

/**
 * Adds to an open world's travel log. Each entry is committed to the store first, and then applied to the world, in the
 * same order. A crash in between leaves an entry that the next opening applies. Every call rejects once the world closes.
 */
export class TravelLog {
  readonly #options: TravelLogOptions;
  /** The last entry that has been given to the world, and the last that a tick has applied. */
  #given: number;
  #applied: number;
  #isSending: boolean;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(options: TravelLogOptions, isSending: boolean) {
    this.#options = options;
    this.#given = this.#applied = options.host.world.travel.cursor;
    this.#isSending = isSending;
  }

  /** Whether anything has ever left the world or arrived in it. */
  get isEmpty(): boolean {
    return this.#given === 0;
  }

  /** Call it after a tick. A rebuild leaves out a command that fails when it is replayed, and the log must not lose one. */
  check(): void {
    const { host, stop } = this.#options;
    if (host.world.travel.cursor < this.#applied)
      stop(new Error(`The world could not apply entry ${this.#applied} of its travel log`));
  }

  /** Applies entries that the store has already. They may take several ticks, and no later command overtakes them. */
  async catchUp(commands: LogCommand[]): Promise<void> {
    await Promise.all(commands.map((command) => this.#apply(command, command.seq)));
  }

  /** Marks the world in the store, so that any process opens it again if this one dies. */
  async markSending(isSending: boolean): Promise<void> {
    if (isSending === this.#isSending) return;
    this.#isSending = isSending;
    const { transfers, lease } = this.#options;
    await this.inTurn(() => this.#insist(() => transfers.markSending(lease, isSending)));
  }

  /** Moves a parcel from the outbox to the store. Call it only once a committed save holds that outbox. */
  async post(parcel: Parcel): Promise<void> {
    const { transfers, lease } = this.#options;
    const { id, travellers } = parcel;
    const manifest = { id, travellers, accounts: accountsOf(parcel) };
    await this.#append(
      (seq) => transfers.post(lease, seq, manifest, JSON.stringify(parcel)).then(() => true),
      // The parcel's entities are out of the world already, so there are none to look for.
      { type: "left", parcels: [id], travellers: [], accounts: [] },
    );
  }

  /** Lands a parcel in this world, unless another world has claimed it. Says whether it did. */
  claim(parcel: Parcel, from: string, failure?: Failure): Promise<boolean> {
    const { transfers, lease } = this.#options;
    return this.#append(
      (seq) => transfers.claim(lease, seq, parcel.id, failure ? JSON.stringify(failure) : null),
      { type: "arrive", from, parcel, failure },
    );
  }

  /** Lands a parcel that is still in the outbox, and was never posted. The store need not hear of it. */
  recall(parcel: Parcel, failure: Failure): Promise<void> {
    return this.#apply({ type: "arrive", from: this.#options.lease.world, parcel, failure }, this.#given);
  }

  /** Runs some work while no entry is being written. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  /** The next entry is written as soon as this one is queued, without waiting for its tick. */
  async #append(write: (seq: number) => Promise<boolean>, change: Change): Promise<boolean> {
    const { applied } = await this.inTurn(async () => {
      const seq = this.#given + 1;
      return { applied: (await this.#insist(() => write(seq))) && this.#apply(change, seq) };
    });
    await applied;
    return applied !== false;
  }

  #apply(change: Change, seq: number): Promise<void> {
    const { host, signal, log, stop } = this.#options;
    const command = { ...change, after: this.#given, seq };
    this.#given = seq;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      if (signal.aborted) return abort();
      signal.addEventListener("abort", abort);
      host.applyLog(command, (result) => {
        if (!result.ok)
          return stop(new Error(`The world refused entry ${seq} of its travel log: ${result.reason}`));
        for (const warning of result.warnings ?? []) log.warn(`An arrival had to be repaired: ${warning}`);
        signal.removeEventListener("abort", abort);
        this.#applied = seq;
        resolve();
      });
    });
  }

  /** A write that failed may have been committed all the same, so it is repeated until the store has answered. */
  async #insist<T>(write: () => Promise<T>): Promise<T> {
    const { signal, log, stop } = this.#options;
    for (let tries = 0; ; tries++) {
      signal.throwIfAborted();
      try {
        return await write();
      } catch (err) {
        if (hasCode(err, "lease_lost") && !signal.aborted) stop(err as Error);
        else if (tries === 0) log.warn({ err }, "A transfer could not be recorded; it will be retried");
        await pause(RETRY_MS, undefined, { signal });
      }
    }
  }
}

type Change = LogCommand extends infer Each
  ? Each extends LogCommand
    ? Omit<Each, "after" | "seq">
    : never
  : never;
