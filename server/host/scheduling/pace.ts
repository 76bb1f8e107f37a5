import { TICK_HZ, TICK_MS } from "../../../shared/time.ts";
import { type Budget, TimeAccount } from "./budget.ts";

/** In the long run, the plugins of all worlds together get this share of the process's time, apart from commands. */
export const PLUGINS_SHARE = 0.8;

/** While the process is this far behind, a world has little credit. Many slow worlds could otherwise all spend theirs at once. */
const BEHIND_MS = 2 * TICK_MS;
const CREDIT_WHILE_BEHIND_MS = TICK_MS / 4;

/** Makes a world skip ticks while its plugins have had more than their share of the time, so that other worlds keep their pace. */
export class Pace {
  readonly #budget: Budget;
  readonly #account = new TimeAccount(PLUGINS_SHARE);
  #ticksSinceOverrun = Number.POSITIVE_INFINITY;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  get hasHadItsShare(): boolean {
    return !this.#account.hasCredit;
  }

  mayTick(dueAt: number): boolean {
    const now = this.#budget.now();
    this.#budget.pay(now);
    return now - dueAt > BEHIND_MS ? this.#account.debtMs < CREDIT_WHILE_BEHIND_MS : this.#account.hasCredit;
  }

  /** Time beyond a tick counts twice, since it makes every world late. One such tick in a second is forgiven. */
  ticked(pluginsMs: number): void {
    const overrunMs = Math.max(0, pluginsMs - TICK_MS);
    const isRepeat = this.#ticksSinceOverrun < TICK_HZ;
    this.#ticksSinceOverrun = overrunMs > 0 ? 0 : this.#ticksSinceOverrun + 1;
    this.#budget.charge(this.#account, 0, pluginsMs + (isRepeat ? overrunMs : -overrunMs));
  }
}
