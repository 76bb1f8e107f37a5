import type { Frozen } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { NONE } from "../entities/entity-set.ts";
import type { Watcher } from "../entities/layout.ts";
import { announceTags } from "../entities/tags.ts";
import { WORK } from "../tasks/roles.ts";
import type { World } from "../world.ts";
import { CHANGE, type ChangeReader, editOf } from "./record.ts";

/** Hooks may set off other hooks. Two that still undo each other after this many rounds are left as they stand. */
const MAX_ROUNDS = 8;

/** Tags get longer, so that they follow the last hook that ran. */
const MAX_TAG_ROUNDS = 2 * MAX_ROUNDS;

/** Reads the record of change to bring derived tags up to date, and to run `changed` hooks. */
export class ChangedHooks {
  /** Set while a save loads, since a game's function that fails must not keep a world shut. See `markGameHooks`. */
  skipsGameCode = false;
  readonly #world: World;
  readonly #reader: ChangeReader;
  /** The round in progress: its entities, how many of them have been begun, and how many rounds have been. */
  #round: readonly Entity[] = NONE;
  #begun = 0;
  #rounds = 0;
  #isRunning = false;

  constructor(world: World) {
    this.#world = world;
    this.#reader = world.changes.forHooks;
  }

  /** Whether nothing is due, so that every entity's stored tags are up to date. */
  get isIdle(): boolean {
    return this.#reader.listed.length === 0 && this.#rounds === 0;
  }

  /** Makes all of a game's hooks and tags due, so that they can bring a loaded world into line with new rules. */
  markGameHooks(): void {
    const { registry, entities } = this.#world;
    for (const entity of entities.values()) {
      const isDue = (owner: { changed?: unknown; tags?: unknown } | undefined): boolean =>
        Boolean(owner && (owner.changed || owner.tags) && !registry.isBuiltIn(owner));
      for (const [at, component] of entity.components.entries())
        if (isDue(component)) entity.mark(editOf(at));
      if (isDue(entity.occupying?.kind)) entity.mark(CHANGE.state);
    }
  }

  /**
   * Runs what is due for `most` entities, and says whether that was all. If it was not, call it again before anything
   * else. A change made between ticks has no author, and is not trusted for that.
   */
  runDue(most = Number.POSITIVE_INFINITY, betweenTicks = false): boolean {
    if (this.isIdle || this.#isRunning) return true;
    this.#isRunning = true;
    try {
      for (let count = 0; count < most; count++) {
        const entity = this.#next();
        if (!entity) return true;
        this.#runFor(entity, betweenTicks);
      }
      return false;
    } catch (error) {
      const unfinished = this.#round.slice(this.#begun - 1);
      this.#reader.putBack(unfinished);
      this.#endRounds();
      // The check describes bad data better than a hook that has choked on it.
      const problem = this.#world.checks.whyBadData(unfinished[0] as Entity);
      throw problem ? new Error(problem, { cause: error }) : error;
    } finally {
      this.#isRunning = false;
    }
  }

  /** An entity that changes during a round, after its turn, waits for the next round. */
  #next(): Entity | undefined {
    if (this.#begun < this.#round.length) return this.#round[this.#begun++];
    this.#round = this.#reader.takeListed("by id");
    this.#begun = 1;
    this.#rounds++;
    if (this.#round.length === 0) this.#endRounds();
    return this.#round[0];
  }

  #endRounds(): void {
    this.#round = NONE;
    this.#begun = this.#rounds = 0;
  }

  #runFor(entity: Entity, betweenTicks: boolean): void {
    const { tasks, checks } = this.#world;
    const outer = tasks.author;
    tasks.author = entity.author ?? outer;
    if (entity.author || betweenTicks) checks.checkBuiltInData(entity, entity.forHooks);
    if (this.#rounds <= MAX_TAG_ROUNDS) announceTags(entity);
    const change = this.#reader.take(entity);
    const watchers = this.#rounds <= MAX_ROUNDS ? entity.layout.watchers : NONE;
    for (let at = 0; at < watchers.length; at++) {
      const { component, inputs } = watchers[at] as Watcher;
      if (!(change & inputs) || entity.removed) continue;
      if (this.skipsGameCode && !this.#world.registry.isBuiltIn(component)) continue;
      const data = entity.find(component);
      if (data !== undefined)
        tasks.run(WORK, component, "changed", entity, component.changed, entity, data as Frozen<never>);
    }
    tasks.author = outer;
  }
}
