/** A task that throws this many times running is shut off. */
export const MAX_FAULTS = 3;

/** Faults further apart than this are not counted together. */
const FORGET_AFTER_MS = 30_000;

export const SHUT_OFF_SECONDS = 300;

interface Faults {
  faults: number;
  /** When it was last at fault, or when it was last let run again. */
  since: number;
}

/** A circuit breaker for each task, by name. Names come from plugins and never from clients, so they are few. */
export class Breaker {
  readonly #records = new Map<string, Faults>();

  /** Counts faults against a task, and says whether that shut it off. One more just after its pause does so again. */
  trip(name: string, weight = 1, now = performance.now()): boolean {
    const earlier = this.#records.get(name);
    const faults = weight + (earlier && now - earlier.since < FORGET_AFTER_MS ? earlier.faults : 0);
    const shutsOff = faults >= MAX_FAULTS;
    this.#records.set(name, { faults, since: shutsOff ? now + SHUT_OFF_SECONDS * 1000 : now });
    return shutsOff;
  }

  shutOff(now = performance.now()): string[] {
    if (this.#records.size === 0) return [];
    return [...this.#records].filter(([, { since }]) => since > now).map(([name]) => name);
  }
}
