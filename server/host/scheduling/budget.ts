import { TICK_MS } from "../../../shared/time.ts";
import { SLICE_MS } from "./slices.ts";

/** In the long run, the commands of all worlds together get this share of the process's time. */
export const COMMANDS_SHARE = SLICE_MS / TICK_MS;

/** The largest share of the process's time that one player's commands get. */
export const PLAYER_SHARE = 1 / 8;

/** A sender may run this far ahead of its share, so that a burst or a garbage collection delays nobody. */
const CREDIT_MS = 100;

/** No command is charged more than this, since a longer time means that the process was suspended. */
const MOST_CHARGED_MS = 2000;

/** Payments are at least this far apart, since every world asks for one in every tick, and each visits every debtor. */
const LEAST_PAID_MS = 1;

/** What one sender's commands, or one world's plugins, have cost, beyond what its share has paid for. */
export class TimeAccount {
  debtMs = 0;
  /** When the tick that last charged it began. Of two accounts with equal debt, the one served earlier goes first. */
  servedAt = 0;
  /** What it was charged in that tick. */
  servedMs = 0;
  readonly share: number;

  constructor(share: number) {
    this.share = share;
  }

  get hasCredit(): boolean {
    return this.debtMs < CREDIT_MS;
  }

  /** Whether it may start a command in the tick that began at `tickAt`. Credit is spent over several ticks, and not in one. */
  mayRun(tickAt: number): boolean {
    return this.hasCredit && (this.servedAt !== tickAt || this.servedMs < this.share * TICK_MS);
  }
}

/** A share of a process's time. It is dealt out evenly among the accounts that owe any, in all its worlds. */
export class Budget {
  /** The time in ms. With a clock that stands still during a tick, nothing costs anything and nothing waits. */
  readonly now: () => number;
  readonly #debtors = new Set<TimeAccount>();
  readonly #share: number;
  #paidAt: number;

  constructor(now: () => number, share = COMMANDS_SHARE) {
    this.now = now;
    this.#share = share;
    this.#paidAt = now();
  }

  charge(account: TimeAccount, tickAt: number, ms: number): void {
    if (ms <= 0) return;
    account.debtMs += Math.min(ms, MOST_CHARGED_MS);
    account.servedMs = ms + (account.servedAt === tickAt ? account.servedMs : 0);
    account.servedAt = tickAt;
    this.#debtors.add(account);
  }

  /** Pays off debts with the time that has passed since the last call. Time that a small debt does not need goes to the others. */
  pay(now: number): void {
    const elapsed = now - this.#paidAt;
    if (elapsed < LEAST_PAID_MS) return;
    this.#paidAt = now;
    let left = elapsed * this.#share;
    const due = ({ debtMs, share }: TimeAccount): number => Math.min(debtMs, elapsed * share);
    const debtors = [...this.#debtors].sort((a, b) => due(a) - due(b));
    for (const [at, account] of debtors.entries()) {
      const paid = Math.min(due(account), left / (debtors.length - at));
      left -= paid;
      account.debtMs -= paid;
      if (account.debtMs <= 0) this.#debtors.delete(account);
    }
  }
}
