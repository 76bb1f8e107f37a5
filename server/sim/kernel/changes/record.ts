import type { Entity } from "../entities/entity.ts";
import { byId, NONE } from "../entities/entity-set.ts";

const FIRST_COMPONENT_BIT = 8;
const LAST_BIT = 29;
const COMPONENTS = 2 ** (LAST_BIT + 1) - 2 ** FIRST_COMPONENT_BIT;

/** What can change about an entity, as bits. The data of each of its components has a bit too: see `dataOf`. */
export const CHANGE = {
  pose: 1,
  /** It has appeared, vanished, been teleported or changed its platform. */
  frame: 2,
  /** Its name, its timers, which of its components are awake, or something about what it holds. */
  state: 4,
  /** The one bit that tells a change of `structure` from an edit of every component. */
  layout: 8,
  /** Its tags, components, size or relations. That concerns every component, so it includes their bits. */
  structure: 8 | COMPONENTS,
  /** It may stand on something else now. */
  footing: 16,
  /** Only its saved form is affected. */
  saved: 32,
  /** Something that its tag functions can read, beyond their own data. It is no change to the entity itself. */
  tagInputs: 64,
  /** The author of the change is not trusted to leave data that would load. */
  untrusted: 128,
} as const;

/** The changes after which an entity's tags, fields or offered actions may differ. */
export const DATA = CHANGE.state | CHANGE.structure;

/** The bit for the data of an entity's component, by its position. The last few of a very long list share one. */
export const dataOf = (position: number): number => 1 << Math.min(FIRST_COMPONENT_BIT + position, LAST_BIT);

/** One reader's place in the record: the entities that have changed since it last took them, and how. */
export class ChangeReader {
  /** Its index in each entity's `unread`. */
  readonly lane: number;
  /** It hears of a change that has any of these bits. With none, it is switched off and costs nothing. */
  interest: number;
  /** It may hold an entity that has since been taken by itself. It is undefined for a reader that only ever asks by entity. */
  #listed: Entity[] | undefined;

  constructor(lane: number, interest: number, lists = true) {
    this.lane = lane;
    this.interest = interest;
    this.#listed = lists ? [] : undefined;
  }

  /** The entities that may have unread changes, oldest first. */
  get listed(): readonly Entity[] {
    return this.#listed ?? NONE;
  }

  /** Tells this reader alone of a change. */
  add(entity: Entity, change: number): void {
    const unread = entity.unread[this.lane] as number;
    if (unread === 0) this.#listed?.push(entity);
    entity.unread[this.lane] = unread | change;
  }

  /** The changes of an entity that this reader has not taken yet. */
  peek(entity: Entity): number {
    return entity.unread[this.lane] as number;
  }

  /** Gives the same as `peek`, and marks it as read. */
  take(entity: Entity): number {
    const unread = entity.unread[this.lane] as number;
    entity.unread[this.lane] = 0;
    return unread;
  }

  /** Hands over `listed`. The caller must then `take` each entity's changes, or `putBack` the entity. */
  takeListed(order: "by id" | "oldest first"): readonly Entity[] {
    const listed = this.#listed;
    if (!listed?.length) return NONE;
    this.#listed = [];
    return order === "by id" ? listed.sort(byId) : listed;
  }

  putBack(entities: readonly Entity[]): void {
    this.#listed = this.#listed?.concat(entities);
  }

  /** Marks everything as read. */
  clear(): void {
    for (const entity of this.takeListed("oldest first")) this.take(entity);
  }

  /** Hears of these changes from now on, and of none before. */
  start(interest: number): void {
    this.clear();
    this.interest = interest;
  }
}

/** Any change to what a save holds. */
export const SAVED = ~(CHANGE.tagInputs | CHANGE.untrusted);

/** The index of `forHooks` in an entity's `unread`. Every `hasTag` reads it. */
export const HOOKS_LANE = 0;

/** What a new entity's `unread` starts as, with a 0 for each reader. */
export const nothingUnread = (): number[] => [0, 0, 0, 0, 0, 0];

/**
 * The one record of what has changed in a world. A change is marked once, by `Entity.mark`, and each reader takes it
 * at its own pace. Something that does not change is never looked at.
 */
export class ChangeRecord {
  /** Derived tags and `changed` hooks, before each phase and command. */
  readonly forHooks = new ChangeReader(HOOKS_LANE, CHANGE.structure | CHANGE.tagInputs);
  /** The `moved` hooks, before the membership phase. */
  readonly forMembership = new ChangeReader(1, CHANGE.footing);
  /** The check that the world would load, at the end of each tick. */
  readonly forChecks = new ChangeReader(2, CHANGE.untrusted);
  /** The next patch, once a replicator has started it. */
  readonly forPatches = new ChangeReader(3, 0);
  /** The next save, once a checkpoint has started it. */
  readonly forSaves = new ChangeReader(4, 0);
  /** Each entity's cached JSON, whenever that is asked for. */
  readonly forJson = new ChangeReader(5, SAVED, false);

  /** A replay must see these just as the first run did. For the others, to hear of a change too many does no harm. */
  readonly #ofTheTick = [this.forHooks, this.forMembership, this.forChecks];
  readonly #readers = [...this.#ofTheTick, this.forPatches, this.forSaves, this.forJson];

  mark(entity: Entity, change: number): void {
    const { unread } = entity;
    for (let lane = 0; lane < unread.length; lane++) {
      const reader = this.#readers[lane] as ChangeReader;
      if (change & reader.interest && change & ~(unread[lane] as number)) reader.add(entity, change);
    }
  }

  /** Makes the tick's own readers forget a change that has been undone. `unread` is a copy from before it. */
  rewind(entity: Entity, unread: readonly number[]): void {
    for (const reader of this.#ofTheTick) {
      const before = unread[reader.lane] as number;
      if (before !== 0) reader.add(entity, before);
      entity.unread[reader.lane] = before;
    }
  }
}
