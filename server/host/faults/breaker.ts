import type { Skip } from "../../sim/kernel/tasks/tasks.ts";

/** A function that fails this many times for one entity, or for this many entities, is shut off. */
export const MAX_FAULTS = 3;

/** Faults further apart than this are not counted together. */
const FORGET_AFTER_MS = 30_000;

export const SHUT_OFF_SECONDS = 300;

interface Faults {
  skip: Skip;
  count: number;
  /** When the function last failed or, while it is shut off, when it may run again. */
  since: number;
}

/** A circuit breaker for each function. One entity's faults shut the function off for that entity alone. */
export class Breaker {
  readonly #records = new Map<string, Faults>();

  /** Whether it remembers no fault at all. */
  get isIdle(): boolean {
    return this.#records.size === 0;
  }

  /** Counts faults, and returns what they have shut off, if anything. One fault just after a pause shuts a function off again. */
  trip({ name, entity }: Skip, weight = 1, now = performance.now()): Skip | undefined {
    const isNew = entity !== undefined && !this.#recent({ name, entity }, now);
    const own = this.#count({ name, entity }, weight, now);
    return (isNew ? this.#count({ name }, 1, now) : undefined) ?? own;
  }

  forget(name: string): void {
    this.#records.delete(keyOf({ name }));
  }

  shutOff(now = performance.now()): Skip[] {
    const skips: Skip[] = [];
    for (const [key, { skip, since }] of this.#records) {
      if (since > now) skips.push(skip);
      else if (now - since >= FORGET_AFTER_MS) this.#records.delete(key);
    }
    return skips;
  }

  #recent(skip: Skip, now: number): Faults | undefined {
    const faults = this.#records.get(keyOf(skip));
    return faults && now - faults.since < FORGET_AFTER_MS ? faults : undefined;
  }

  #count(skip: Skip, weight: number, now: number): Skip | undefined {
    const earlier = this.#recent(skip, now);
    if (earlier && earlier.since > now) return undefined;
    const count = weight + (earlier?.count ?? 0);
    const shutsOff = count >= MAX_FAULTS;
    this.#records.set(keyOf(skip), { skip, count, since: shutsOff ? now + SHUT_OFF_SECONDS * 1000 : now });
    return shutsOff ? skip : undefined;
  }
}

const keyOf = ({ name, entity }: Skip): string => `${entity} ${name}`;
