/** The seats of a world that are kept for players who are on their way, by player key. */
export class HeldSeats {
  readonly #holds = new Set<Set<string>>();

  /** Returns a function that gives the seats up. */
  hold(keys: readonly string[]): () => void {
    const hold = new Set(keys);
    this.#holds.add(hold);
    return () => void this.#holds.delete(hold);
  }

  /** The player has come, and needs no seat kept any more. */
  take(key: string): void {
    for (const hold of this.#holds) hold.delete(key);
  }

  has(key: string): boolean {
    return [...this.#holds].some((hold) => hold.has(key));
  }

  /** How many seats are taken by those who are `present`, are held, or would go to `newcomers`. Each player counts once. */
  countWith(present: ReadonlyMap<string, unknown>, newcomers: readonly string[] = []): number {
    const coming = new Set([newcomers, ...this.#holds].flatMap((keys) => [...keys]));
    return present.size + [...coming].filter((key) => !present.has(key)).length;
  }
}
