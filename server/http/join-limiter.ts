/** Beyond this many, the address that has been quiet longest is forgotten. */
export const MAX_ADDRESSES = 50_000;

const MINUTE_MS = 60_000;

/** Join attempts by address. Each may use a minute's worth at once, and earns them back evenly. */
export class JoinLimiter {
  readonly #costMs: number;
  /** When each address will have earned back all its attempts. The address that has been quiet longest comes first. */
  readonly #clearAt = new Map<string, number>();

  /** A rate of 0 means no limit. */
  constructor(perMinute: number) {
    this.#costMs = perMinute === 0 ? 0 : MINUTE_MS / perMinute;
  }

  get size(): number {
    return this.#clearAt.size;
  }

  /** Counts an attempt and returns 0, or refuses it and returns the seconds to wait. */
  attempt(address: string, now = performance.now()): number {
    const owedMs = Math.max(0, (this.#clearAt.get(address) ?? 0) - now);
    // The value is rounded, or a sum of fractions could refuse the last attempt of a full burst.
    const waitMs = Math.round(owedMs + this.#costMs - MINUTE_MS);
    this.#clearAt.delete(address);
    for (const [quiet, clearAt] of this.#clearAt) {
      if (clearAt > now && this.#clearAt.size < MAX_ADDRESSES) break;
      this.#clearAt.delete(quiet);
    }
    this.#clearAt.set(address, now + owedMs + (waitMs > 0 ? 0 : this.#costMs));
    return Math.max(0, Math.ceil(waitMs / 1000));
  }
}
