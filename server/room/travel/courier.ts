import { setMaxListeners } from "node:events";
import { setTimeout as pause } from "node:timers/promises";
import type { Logger } from "pino";
import type { Host } from "../../host/host.ts";
import { accountsOf, seatsOf, type TransferRefusal } from "../../host/travel.ts";
import type { Checkpoint } from "../../sim/saves/checkpoint.ts";
import type { Parcel } from "../../sim/travel/index.ts";
import { hasCode } from "../../store/errors.ts";
import type { Persister } from "../../store/index.ts";
import { whyNotOffered } from "../limits/capacity.ts";
import { Refused } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { TickWaiters } from "../tick-waiters.ts";
import type { Directory } from "../worlds/directory.ts";
import type { Backlog } from "./backlog.ts";
import { deliver } from "./delivery.ts";
import { Housekeeper } from "./housekeeper.ts";
import { TravelLog } from "./travel-log.ts";

const RETRY_MS = 500;

interface CourierOptions {
  host: Host;
  persister: Persister;
  runtime: Runtime;
  directory: Directory;
  waiters: TickWaiters;
  log: Logger;
  /** Whether the world had no save when it was opened. */
  isNew: boolean;
  /** Starts saving the world, if that has not begun. */
  startSaving(): void;
  /** Gives the world up without a last save. */
  stop(cause: Error): void;
}

/** Some work during which the characters of some accounts are in no world. With no `accounts`, every account's join waits for it. */
interface Journey {
  accounts: readonly string[] | undefined;
  done: Promise<unknown>;
}

/**
 * Carries parcels out of one open world and into it.
 *
 * 1. A parcel waits in the outbox until a committed save holds it, so no crash can bring back what has been sent.
 * 2. It is posted to the store, and offered to its destination.
 * 3. The destination checks it, holds seats for its crew, claims it in the store, and lands it.
 * 4. If the destination does not take it, the source claims it instead. The store lets only one claim succeed.
 */
export class Courier {
  /** If the world opened behind its log, a promise for when it has caught up, or has closed. It never rejects. */
  readonly caughtUp: Promise<unknown> | undefined;
  readonly #options: CourierOptions;
  readonly #closing = new AbortController();
  readonly #log: TravelLog;
  readonly #housekeeper: Housekeeper;
  readonly #journeys = new Set<Journey>();
  /** The ids of the parcels that are being sent. */
  readonly #sending = new Set<string>();
  /** The functions to call after each save. */
  readonly #awaitingSave = new Set<() => void>();
  /** The outbox of the newest save, or undefined if the world has no save yet. */
  #savedOutbox: readonly Parcel[] | undefined;
  #isCaughtUp = false;

  constructor(options: CourierOptions, backlog: Backlog) {
    const { host, persister, runtime, log, stop } = options;
    const { signal } = this.#closing;
    setMaxListeners(0, signal);
    this.#options = options;
    this.#savedOutbox = options.isNew ? undefined : host.world.travel.outbox;
    const { lease } = persister;
    this.#log = new TravelLog(
      { host, lease, transfers: runtime.store.transfers, log, signal, stop },
      backlog.isSending,
    );
    const isTravelling = (key: string): boolean => this.journeyOf(key) !== undefined;
    this.#housekeeper = new Housekeeper({ host, lease, runtime, log, travelLog: this.#log, isTravelling });
    const isBehind = backlog.commands.length + backlog.unclaimed.length + host.world.travel.outbox.length > 0;
    this.#isCaughtUp = !isBehind && !backlog.isSending;
    this.caughtUp = this.#isCaughtUp ? undefined : this.#start(undefined, this.#catchUp(backlog));
  }

  /** Whether anything is on its way out or in. */
  get isBusy(): boolean {
    return this.#journeys.size > 0;
  }

  /** How many transfers have left, and have not landed yet. */
  get pending(): number {
    return this.#sending.size;
  }

  /** Whether the world has ever had part in a transfer. If not, no character has left it. */
  get hasTravel(): boolean {
    return !this.#log.isEmpty || this.isBusy;
  }

  /** Call it after each tick. */
  afterTick(): void {
    const { host } = this.#options;
    if (!this.#isCaughtUp || !host.isBetweenTicks) return;
    this.#log.check();
    const { outbox } = host.world.travel;
    if (outbox.length > 0) for (const parcel of outbox) this.#send(parcel, false);
  }

  /** Call it when a save is in the database. */
  committed({ outbox, cursor }: Checkpoint["travel"]): void {
    this.#savedOutbox = outbox;
    for (const look of this.#awaitingSave) look();
    if (this.#isCaughtUp && !this.#closing.signal.aborted) this.#housekeeper.committed(cursor);
  }

  /** A promise for the end of the journey that an account's character is on, if it is on one. It never rejects. */
  journeyOf(key: string): Promise<unknown> | undefined {
    return [...this.#journeys].find(({ accounts }) => accounts?.includes(key) ?? true)?.done;
  }

  /** Takes a posted parcel, or says why not. Returns undefined, too, if some world has claimed the parcel already. */
  async receive(id: string): Promise<TransferRefusal | undefined> {
    const { host, persister, runtime, waiters, log } = this.#options;
    const stored = await runtime.store.transfers.read(id);
    if (!stored?.parcel || stored.destination !== null) return undefined;
    const parcel: Parcel = JSON.parse(stored.parcel);
    // A world with no save is in no list, so a crash would hide what had arrived in it.
    if ((await this.#afterSave(() => this.#savedOutbox)) === "late")
      throw new Refused("unavailable", "the world cannot be saved");
    let release = (): void => {};
    const refusal = await waiters.wait<TransferRefusal | undefined>(undefined, (answer) =>
      host.afterNextTick(() => {
        const refusal = host.crews.whyNotReceive(parcel);
        if (!refusal) release = host.crews.hold(seatsOf(parcel));
        answer(refusal);
      }),
    );
    if (this.#closing.signal.aborted) throw this.#closing.signal.reason;
    if (refusal) return refusal;
    const unlisted = parcel.crew.length > 0 && whyNotOffered(runtime.settings, persister.lease.world);
    if (unlisted)
      log.warn(
        { from: stored.source },
        "Players are arriving in a world that WORLDS does not list, so they cannot open it",
      );
    const landing = this.#log.claim(parcel, stored.source).finally(release);
    void this.#start(accountsOf(parcel), landing);
    await landing;
    return undefined;
  }

  /** Whatever is under way goes on when the world is next opened. */
  stop(): void {
    this.#closing.abort(new Refused("unavailable", "the world has stopped"));
  }

  #start(accounts: readonly string[] | undefined, work: Promise<unknown>): Promise<unknown> {
    const done = work
      .catch((cause: unknown) => {
        if (!this.#closing.signal.aborted) this.#options.stop(new Error("A transfer went wrong", { cause }));
      })
      .finally(() => this.#journeys.delete(journey));
    const journey = { accounts, done };
    this.#journeys.add(journey);
    return done;
  }

  /** Applies the backlog, and takes up the transfers that the last run left unfinished. */
  async #catchUp({ commands, unclaimed }: Backlog): Promise<void> {
    await this.#log.catchUp(commands);
    for (const id of unclaimed) {
      const parcel = await this.#readParcel(id);
      if (parcel) this.#send(parcel, true);
    }
    this.#closing.signal.throwIfAborted();
    this.#isCaughtUp = true;
    // An account whose character is in the outbox must be on a journey before any join is let through.
    for (const parcel of this.#options.host.world.travel.outbox) this.#send(parcel, false);
    this.#updateMark();
  }

  async #readParcel(id: string): Promise<Parcel | undefined> {
    const { runtime, log } = this.#options;
    for (; ; await pause(RETRY_MS, undefined, { signal: this.#closing.signal })) {
      try {
        return JSON.parse((await runtime.store.transfers.read(id))?.parcel ?? "null") ?? undefined;
      } catch (err) {
        if (!hasCode(err, "damaged")) continue;
        log.error({ err }, "A transfer cannot be delivered");
        return undefined;
      }
    }
  }

  #send(parcel: Parcel, isPosted: boolean): void {
    if (this.#sending.has(parcel.id)) return;
    this.#sending.add(parcel.id);
    this.#updateMark();
    // The crew keeps its seats here until it has landed, so that coming back cannot overfill this world.
    const release = this.#options.host.crews.hold(seatsOf(parcel));
    const sent = this.#carry(parcel, isPosted).finally(() => {
      release();
      this.#sending.delete(parcel.id);
      this.#updateMark();
    });
    void this.#start(accountsOf(parcel), sent);
  }

  #updateMark(): void {
    // `markSending` rejects only when the world closes.
    if (this.#isCaughtUp) this.#log.markSending(this.#sending.size > 0).catch(() => undefined);
  }

  async #carry(sent: Parcel, isPosted: boolean): Promise<void> {
    const { runtime, directory, persister, log } = this.#options;
    const source = persister.lease.world;
    const saved = isPosted ? sent : await this.#whenSaved(sent.id);
    if (saved === "undone") return;
    const parcel = saved === "late" ? sent : saved;
    const { to } = parcel;
    let refusal: TransferRefusal | undefined;
    if (saved === "late") {
      refusal = { reason: "unreachable", detail: "this world cannot be saved just now" };
      await this.#log.recall(parcel, { to, reason: refusal.reason });
    } else {
      if (!isPosted) await this.#log.post(parcel);
      refusal = await deliver({ runtime, directory, source, parcel, signal: this.#closing.signal });
      // The destination may have claimed it after all, and only its answer have been lost.
      if (refusal && !(await this.#log.claim(parcel, source, { to, reason: refusal.reason })))
        refusal = undefined;
    }
    const transfer = { to, entities: parcel.travellers.length, accounts: accountsOf(parcel) };
    runtime.meter[refusal ? "transfersFailed" : "transfers"]++;
    if (refusal) log.warn({ ...transfer, ...refusal }, "A transfer failed, and has come back");
    else log.info(transfer, "A transfer has arrived");
  }

  /** Gives a parcel as a committed save holds it. A rebuild may replay its tick differently, so only that copy may be sent. */
  #whenSaved(id: string): Promise<Parcel | "undone" | "late"> {
    const { host } = this.#options;
    const find = (outbox: readonly Parcel[] = []): Parcel | undefined =>
      outbox.find((parcel) => parcel.id === id);
    const isUndone = (): boolean => host.isBetweenTicks && !find(host.world.travel.outbox);
    return this.#afterSave(() => find(this.#savedOutbox) ?? (isUndone() ? "undone" : undefined));
  }

  /** Hurries the world's saves until `look` finds something, or `TRANSFER_TIMEOUT_SECONDS` have passed. Rejects if the world closes. */
  async #afterSave<Found>(look: () => Found | undefined): Promise<Found | "late"> {
    const { persister, runtime, waiters, startSaving } = this.#options;
    let stop = (): void => {};
    startSaving();
    const outcome = await waiters.wait<Found | "late">("late", (answer) => {
      const check = (): void => {
        const found = look();
        if (found === undefined) persister.hurry();
        else answer(found);
      };
      const timer = setTimeout(() => answer("late"), runtime.settings.transferTimeoutSeconds * 1000);
      stop = () => {
        clearTimeout(timer);
        this.#awaitingSave.delete(check);
      };
      this.#awaitingSave.add(check);
      check();
    });
    stop();
    this.#closing.signal.throwIfAborted();
    return outcome;
  }
}
