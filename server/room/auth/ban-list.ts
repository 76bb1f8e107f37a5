import type { Logger } from "pino";
import type { Ban, BanTable } from "../../store/index.ts";
import { Refused, withTimeout } from "../refusal.ts";

/** A join waits this long for the newest bans, and then goes by those that are known. */
const REFRESH_WAIT_MS = 250;

/** An account as a ban names it. A database's text can hold neither a NUL nor half of a character. */
export const banSubjectOf = (account: string): string => account.replace(/[\0\p{Cs}]/gu, "\ufffd");

/** This process's copy of the bans, so that a join needs no answer from the database. */
export class BanList {
  readonly #table: BanTable;
  readonly #log: Logger;
  readonly #onChange: () => void;
  #bans = new Map<string, Ban>();
  #revision: string | undefined;
  #reading: Promise<void> | undefined;

  constructor(table: BanTable, log: Logger, onChange: () => void) {
    this.#table = table;
    this.#log = log;
    this.#onChange = onChange;
  }

  get size(): number {
    return this.#bans.size;
  }

  has(subject: string): boolean {
    return this.#bans.has(subject);
  }

  /** The refusal for a login, if its account or its address is banned. */
  whyNot(account: string | undefined, address: string | undefined): Refused | undefined {
    const ban = this.#bans.get(banSubjectOf(account ?? "")) ?? this.#bans.get(address ?? "");
    if (!ban) return undefined;
    const banned = `this ${ban.subject === address ? "address" : "account"} is banned`;
    // Clients that know nothing of bans take this refusal, too, as final.
    return new Refused("unauthorized", ban.reason ? `${banned}: ${ban.reason}` : banned);
  }

  /** Reads the bans as they are now, or rejects. */
  async load(): Promise<void> {
    // A reading that is under way may have begun before the change that the caller has made.
    await this.#reading?.catch(() => undefined);
    await this.#share();
  }

  /** Catches up with the database if that answers soon. Never rejects. */
  async refresh(): Promise<void> {
    await withTimeout(REFRESH_WAIT_MS, this.#share()).catch((err: unknown) =>
      this.#log.debug({ err }, "Could not read the newest bans"),
    );
  }

  /** A burst of joins shares one reading. */
  #share(): Promise<void> {
    this.#reading ??= this.#read().finally(() => {
      this.#reading = undefined;
    });
    return this.#reading;
  }

  async #read(): Promise<void> {
    const revision = await this.#table.revision();
    if (revision === this.#revision) return;
    this.#bans = new Map((await this.#table.all()).map((ban) => [ban.subject, ban]));
    this.#revision = revision;
    this.#onChange();
  }
}
