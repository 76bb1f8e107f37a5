import type { Entity } from "../entities/entity.ts";
import { NONE, sortById } from "../entities/entity-set.ts";

const FIRST_COMPONENT_BIT = 9;
const LAST_BIT = 29;
const COMPONENTS = 2 ** (LAST_BIT + 1) - 2 ** FIRST_COMPONENT_BIT;

/** What can change about an entity, as bits. The data of each of its components has a bit too: see `dataOf`. */
export const CHANGE = {
  pose: 1,
  /** It has appeared, vanished, been teleported or changed its platform. */
  frame: 2,
  /** Anything that a built-in field or offer may read: its data, name or timers, which components are awake, or what it holds. */
  state: 4,
  /** The one bit that tells a change of `structure` from an edit of every component. */
  layout: 8,
  /** Its tags, components, size or relations. That concerns every component, so it includes their bits. */
  structure: 8 | 256 | COMPONENTS,
  /** It may stand on something else now. */
  footing: 16,
  /** Only its saved form is affected. */
  saved: 32,
  /** Something that its tag functions can read, beyond their own data. It is no change to the entity itself. */
  tagInputs: 64,
  /** The author of the change is not trusted to leave data that would load. */
  untrusted: 128,
  /** The hooks and tags that read the changed components must run. A quiet edit that nothing watches lacks this bit. */
  watched: 256,
} as const;

/** The changes after which an entity's tags, fields or offered actions may differ. */
export const DATA = CHANGE.state | CHANGE.structure;

/** Every change of `DATA` has one of these bits, apart from a quiet edit. */
export const LOUD = CHANGE.state | CHANGE.layout;

/** The bit for the data of an entity's component, by its position. The last few of a very long list share one. */
export const dataOf = (position: number): number => 1 << Math.min(FIRST_COMPONENT_BIT + position, LAST_BIT);

/** The change that an ordinary edit of that component makes. */
export const editOf = (position: number): number => dataOf(position) | CHANGE.watched | CHANGE.state;

/** Any change to what a save holds. */
export const SAVED = ~(CHANGE.tagInputs | CHANGE.untrusted);

/** The members of an entity that hold its unread changes, one for each reader. */
type Lane = "forHooks" | "forMembership" | "forChecks" | "forPatches" | "forSaves";

/** One reader's place in the record: the entities that have changed since it last took them, and how. */
export class ChangeReader {
  readonly lane: Lane;
  /** It may hold an entity that has since been taken by itself. */
  #listed: Entity[] = [];

  constructor(lane: Lane) {
    this.lane = lane;
  }

  /** The entities that may have unread changes, oldest first. */
  get listed(): readonly Entity[] {
    return this.#listed;
  }

  /** Tells this reader alone of a change. */
  add(entity: Entity, change: number): void {
    if (entity[this.lane] === 0) this.list(entity);
    entity[this.lane] |= change;
  }

  /** Call as an entity gets its first unread change. */
  list(entity: Entity): void {
    this.#listed.push(entity);
  }

  /** Gives an entity's unread changes, and marks them as read. */
  take(entity: Entity): number {
    const unread = entity[this.lane];
    entity[this.lane] = 0;
    return unread;
  }

  /** Hands over `listed`. The caller must then `take` each entity's changes, or `putBack` the entity. */
  takeListed(order: "by id" | "oldest first"): readonly Entity[] {
    const listed = this.#listed;
    if (listed.length === 0) return NONE;
    this.#listed = [];
    return order === "by id" ? sortById(listed) : listed;
  }

  putBack(entities: readonly Entity[]): void {
    this.#listed = this.#listed.concat(entities);
  }

  /** Marks everything as read. */
  clear(): void {
    for (const entity of this.takeListed("oldest first")) this.take(entity);
  }
}

/**
 * The one record of what has changed in a world. A change is marked once, by `Entity.mark`, and each reader takes it
 * at its own pace. Something that does not change is never looked at.
 */
export class ChangeRecord {
  /** Derived tags and `changed` hooks, before each phase and command. */
  readonly forHooks = new ChangeReader("forHooks");
  /** The `moved` hooks, before the membership phase. */
  readonly forMembership = new ChangeReader("forMembership");
  /** The check that the world would load, at the end of each tick. */
  readonly forChecks = new ChangeReader("forChecks");
  /** The next patch, once a replicator has started it. */
  readonly forPatches = new ChangeReader("forPatches");
  /** The next save, once a checkpoint has started it. */
  readonly forSaves = new ChangeReader("forSaves");

  /** The changes that `forPatches` and `forSaves` hear of. A reader costs nothing until it is started. */
  readonly #interest = { forPatches: 0, forSaves: 0 };

  /** Makes a reader hear of some changes from now on, and of none before. */
  start(lane: "forPatches" | "forSaves", interest: number): void {
    this[lane].clear();
    this.#interest[lane] = interest;
  }

  /** Each lane is named in full, since this runs for every change and a computed name is several times slower. */
  mark(entity: Entity, change: number): void {
    if (change & (CHANGE.watched | CHANGE.tagInputs)) {
      if (entity.forHooks === 0) this.forHooks.list(entity);
      entity.forHooks |= change;
    }
    if (change & CHANGE.footing) {
      if (entity.forMembership === 0) this.forMembership.list(entity);
      entity.forMembership |= change;
    }
    if (change & CHANGE.untrusted) this.forChecks.add(entity, change);
    if (change & this.#interest.forPatches) {
      if (entity.forPatches === 0) this.forPatches.list(entity);
      entity.forPatches |= change;
    }
    if (change & this.#interest.forSaves) {
      if (entity.forSaves === 0) this.forSaves.list(entity);
      entity.forSaves |= change;
    }
    // An entity's cached JSON is checked whenever it is asked for, so that reader needs no list.
    if (change & SAVED) entity.forJson |= change;
  }

  /**
   * Returns a function that makes the tick's own readers forget an entity's changes from now on, once they have been
   * undone. A replay must see those just as the first run did. For the others, to hear of a change too many does no harm.
   */
  rewinder(entity: Entity): () => void {
    const readers = [this.forHooks, this.forMembership, this.forChecks];
    const unread = readers.map(({ lane }) => entity[lane]);
    return () => {
      for (const [at, reader] of readers.entries()) {
        const before = unread[at] as number;
        if (before !== 0) reader.add(entity, before);
        entity[reader.lane] = before;
      }
    };
  }
}
