import { Refused } from "../refusal.ts";

/** A world may fail this many times running and still be opened again at once. */
const FREE_FAILURES = 2;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 30_000;
export const FORGET_AFTER_MS = 5 * 60_000;

interface Streak {
  failures: number;
  lastAt: number;
  refusal: Refused;
  hung: boolean;
}

/** Spaces out the opening of a world that keeps failing, since each try loads a whole save. */
export class CrashBackoff {
  /** Oldest first. */
  readonly #streaks = new Map<string, Streak>();

  /** `refusal` is what joins are told during the pause. A try that `hung` has held up every world, so its pause is long. */
  record(world: string, refusal: Refused, now = performance.now(), hung = false): void {
    for (const [name, { lastAt }] of this.#streaks) {
      if (now - lastAt < FORGET_AFTER_MS) break;
      this.#streaks.delete(name);
    }
    const failures = (this.#streaks.get(world)?.failures ?? 0) + 1;
    this.#streaks.delete(world);
    this.#streaks.set(world, { failures, lastAt: now, refusal, hung });
  }

  /** How many worlds have failed lately. */
  failing(now = performance.now()): number {
    return [...this.#streaks.values()].filter(({ lastAt }) => now - lastAt < FORGET_AFTER_MS).length;
  }

  whyNotOpen(world: string, now = performance.now()): Refused | undefined {
    const streak = this.#streaks.get(world);
    if (!streak || (streak.failures <= FREE_FAILURES && !streak.hung)) return undefined;
    const pause = streak.hung
      ? FORGET_AFTER_MS
      : Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** (streak.failures - FREE_FAILURES - 1));
    const seconds = Math.ceil((streak.lastAt + pause - now) / 1000);
    const { refusal, detail } = streak.refusal;
    return seconds > 0 ? new Refused(refusal, `${detail}; it can be tried again in ${seconds} s`) : undefined;
  }
}
