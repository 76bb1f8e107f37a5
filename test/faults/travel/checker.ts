// The checker knows nothing of how travel works. It sees only the names that the test gave, and the ids that worlds gave.

/** What one world held between two of its ticks. */
export interface Census {
  /** `carrier` names the ship or the sailor that a thing is on or in, or else the thing itself. */
  things: { name: string; id: number; carrier: string }[];
  coins: number;
  /** Whether something is about to leave by itself. */
  leaving: boolean;
}

/** A census that was taken at some moment from `asked` to `answered`, and that its world has saved. */
export interface Sighting extends Census {
  world: string;
  asked: number;
  answered: number;
}

/** An entity was in its world from no later than `from` until no earlier than `to`. */
interface Stay {
  world: string;
  id: number;
  from: number;
  to: number;
}

export class Checker {
  readonly #names: Set<string>;
  readonly #stays = new Map<string, Stay[]>();
  /** Undefined after a rollback, which may repeat or take back a payment. */
  #coins: number | undefined;
  sightings = 0;

  constructor(names: string[], coins: number) {
    this.#names = new Set(names);
    this.#coins = coins;
  }

  /**
   * Throws if the sightings so far prove that something was in two places at once.
   *
   * Worlds cannot be counted at the same moment, so a ship that is seen in one and then in another proves nothing. But
   * what arrives gets a new id, so a thing that is seen twice with one id has been in that world all the while.
   */
  see({ world, things, asked, answered }: Sighting): void {
    this.sightings++;
    const here = new Set<string>();
    for (const { name, id } of things) {
      if (!this.#names.has(name)) throw new Error(`${world} has "${name}", which the test did not make`);
      if (here.has(name)) throw new Error(`There are two of ${name} in ${world}`);
      here.add(name);

      const stays = this.#stays.get(name) ?? [];
      this.#stays.set(name, stays);
      let stay = stays.find((each) => each.world === world && each.id === id);
      if (!stay) {
        stay = { world, id, from: answered, to: asked };
        stays.push(stay);
      }
      stay.from = Math.min(stay.from, answered);
      stay.to = Math.max(stay.to, asked);
      // If each copy was seen before a sighting of the other, they took turns, as one thing with two ids cannot.
      const twin = stays.find((other) => other !== stay && other.from < stay.to && stay.from < other.to);
      if (twin)
        throw new Error(`There are two of ${name}: ${id} in ${world}, and ${twin.id} in ${twin.world}`);
    }
  }

  /** From now on, there must be one of this too. */
  add(name: string): void {
    this.#names.add(name);
  }

  /** The next count of coins is taken as right, and a thing may get back an id that it had before. */
  allowForRollback(): void {
    this.#stays.clear();
    this.#coins = undefined;
  }

  /**
   * Says why two sweeps of every world, one after the other, do not show exactly one of everything at rest. Waiting may
   * end that. Throws for what waiting cannot mend.
   */
  whyNotAtRest(first: Sighting[], second: Sighting[]): string | undefined {
    const present = new Set(second.flatMap(({ things }) => things.map(({ name }) => name)));
    const missing = [...this.#names].filter((name) => !present.has(name));
    if (missing.length > 0) return `no world has ${missing.join(", ")}`;
    const contents = (sweep: Sighting[]) => JSON.stringify(sweep.map(({ things, coins }) => [things, coins]));
    if (contents(first) !== contents(second) || [...first, ...second].some(({ leaving }) => leaving))
      return "things are still on the move";

    const coins = second.reduce((sum, each) => sum + each.coins, 0);
    this.#coins ??= coins;
    if (coins !== this.#coins) throw new Error(`There are ${coins} coins, and not ${this.#coins}`);
    return undefined;
  }

  /** Throws unless the exported saves of stopped worlds hold exactly one of everything. */
  checkSaves(saves: string[]): void {
    const entities: { name?: string }[] = saves.flatMap((json) => JSON.parse(json).entities);
    for (const name of this.#names) {
      const copies = entities.filter((entity) => entity.name === name).length;
      if (copies !== 1) throw new Error(`The saves hold ${copies} of ${name}`);
    }
  }
}
