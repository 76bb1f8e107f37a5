import { BATCH, type Sliced } from "../../slices.ts";
import type { AnyComponent, Frozen, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { byId, NONE } from "../entities/entity-set.ts";
import { updateTags } from "../entities/tags.ts";
import { WORK } from "../tasks/roles.ts";
import { isWithin, type Task } from "../tasks/tasks.ts";
import type { World } from "../world.ts";
import { fillIn } from "./defaults.ts";
import {
  type OnAltered,
  whyBadAsItIs,
  whyBadComponent,
  whyBadRelations,
  whyBadResource,
} from "./integrity.ts";

/** A change is a mask with a bit for each of the entity's components, by position. This one covers its relations too. */
export const EVERYTHING = -1;
const MAX_BIT = 30;

/** Hooks may set off other hooks. Two that still undo each other after this many rounds are left as they stand. */
const MAX_ROUNDS = 8;

export function maskOf({ components }: Entity, component: AnyComponent): number {
  const position = components.indexOf(component);
  return position < MAX_BIT ? 1 << position : EVERYTHING;
}

/** What has changed in a world: its `changed` hooks must run, and it must still be fit to save. */
export class Changes {
  readonly #world: World;
  #stale: Entity[] = [];
  /** The round of hooks in progress: its entities, how many of them are done, and how many rounds have begun. */
  #round: readonly Entity[] = NONE;
  #done = 0;
  #rounds = 0;
  readonly #unchecked: Entity[] = [];
  /** Each with the task that last took it. */
  readonly #resources = new Map<Resource<unknown>, Task | undefined>();
  skipsGameHooks = false;
  #reconciling = false;
  #filled = false;

  readonly #fill: OnAltered = (data, loaded) => {
    if (fillIn(data, loaded)) this.#filled = true;
  };

  constructor(world: World) {
    this.#world = world;
  }

  note(entity: Entity, mask: number): void {
    const current = this.#world.tasks.author;
    if (entity.stale === 0) this.#stale.push(entity);
    entity.stale |= mask;
    // Nearly all writes are the mechanics' own tick work and held directions. Those are checked once, when saved.
    if (current ? current.isTrusted : this.#world.stepping) return;
    // The first task to spoil an entity stays its author, whoever changes it next.
    if (
      current &&
      current !== entity.author &&
      !(entity.author && this.#isSpoilt(() => whyUnsound(entity, false)))
    )
      entity.author = current;
    if (entity.unchecked === 0) this.#unchecked.push(entity);
    entity.unchecked |= mask;
  }

  /** Whether the hooks and tag functions of a component or a place may run now. */
  mayRun(owner: object): boolean {
    return !this.skipsGameHooks || this.#world.registry.isBuiltIn(owner);
  }

  /** Has the derived tags of an entity, and of those that may read it, brought up to date. */
  noteTags(entity: Entity | undefined, depth = 0): void {
    if (!entity || depth > 16) return;
    this.#list(entity);
    for (let at = 0; at < entity.occupants.length; at++) this.#list(entity.occupants[at] as Entity);
    this.noteTags(entity.occupying?.host ?? entity.platform ?? entity.holder, depth + 1);
  }

  #list(entity: Entity): void {
    if (entity.tagRules.length === 0) return;
    if (entity.stale === 0) this.#stale.push(entity);
    entity.stale |= 1 << MAX_BIT;
  }

  /** Makes all of a game's `changed` hooks due, so that they can bring a loaded world into line with new rules. */
  refresh(): void {
    const { registry } = this.#world;
    for (const component of registry.components.values()) {
      if (!(component.changed || component.tags) || registry.isBuiltIn(component)) continue;
      for (const entity of this.#world.entitiesWith(component)) this.note(entity, maskOf(entity, component));
    }
  }

  noteResource(resource: Resource<unknown>): void {
    const author = this.#resources.get(resource);
    const current = this.#world.tasks.author;
    if (!author || (current && current !== author && !this.#isSpoilt(() => this.#whyBadResource(resource))))
      this.#resources.set(resource, current);
  }

  /** A schema that throws on an earlier task's data must not fail the task that is running now. */
  #isSpoilt(whyBad: () => string | undefined): boolean {
    const { tasks } = this.#world;
    const { author } = tasks;
    try {
      return whyBad() !== undefined;
    } catch {
      return true;
    } finally {
      tasks.author = author;
    }
  }

  /** Throws if a task has left something that would not load. It changes nothing, so a replay can do without it. */
  verifyWorkOf(task: Task): void {
    let problem: string | undefined;
    for (const entity of this.#unchecked)
      if (isWithin(entity.author, task)) problem ??= whyUnsound(entity, true);
    for (const [resource, author] of this.#resources)
      if (isWithin(author, task)) problem ??= this.#whyBadResource(resource);
    if (problem) throw new Error(problem);
  }

  /**
   * Runs the `changed` hooks that are due, for `most` entities, and says whether that was all. If not, call it again before
   * anything else. Changes made between ticks have no author, and are trusted no more for that.
   */
  reconcile(betweenTicks = false, most = Number.POSITIVE_INFINITY): boolean {
    if ((this.#stale.length === 0 && this.#rounds === 0) || this.#reconciling) return true;
    this.#reconciling = true;
    try {
      for (let count = 0; count < most; count++) {
        const entity = this.#nextStale();
        if (!entity) return true;
        if (this.#rounds <= MAX_ROUNDS) this.#runHooks(entity, betweenTicks);
        else entity.stale = 0;
      }
      return false;
    } catch (error) {
      const failed = this.#round[this.#done - 1] as Entity;
      this.#stale = this.#stale.concat(this.#round.slice(this.#done - 1));
      this.#endRounds();
      // A hook that chokes on bad data says less about it than the check does.
      const problem = whyUnsound(failed, false);
      throw problem ? new Error(problem, { cause: error }) : error;
    } finally {
      this.#reconciling = false;
    }
  }

  /** `reconcile` and then `verify`. */
  *settling(): Sliced<void> {
    while (!this.reconcile(false, BATCH)) yield;
    while (!this.verify(BATCH)) yield;
  }

  /**
   * Throws unless all that has changed would load. What is unsound stays listed, and so throws again.
   * A field that was left undefined takes its default, as it would on loading. False if there were more than `most` entities.
   */
  verify(most = Number.POSITIVE_INFINITY): boolean {
    const { tasks } = this.#world;
    for (let count = 0; this.#unchecked.length > 0; count++) {
      if (count === most) return false;
      const entity = this.#unchecked.at(-1) as Entity;
      const outer = tasks.author;
      tasks.author = entity.author ?? outer;
      const problem = whyUnsound(entity, true, this.#fill);
      if (problem) throw new Error(problem);
      entity.unchecked = 0;
      entity.author = undefined;
      this.#unchecked.pop();
      if (this.#filled) {
        this.#filled = false;
        entity.reshape();
        this.reconcile();
      }
      tasks.author = outer;
    }
    if (this.#resources.size === 0) return true;
    for (const [resource, author] of this.#resources) {
      const outer = tasks.author;
      tasks.author = author ?? outer;
      const problem = this.#whyBadResource(resource);
      if (problem) throw new Error(problem);
      tasks.author = outer;
      this.#resources.delete(resource);
    }
    return true;
  }

  /** What is listed during a round waits for the next. */
  #nextStale(): Entity | undefined {
    if (this.#done < this.#round.length) return this.#round[this.#done++];
    if (this.#stale.length === 0) {
      this.#endRounds();
      return undefined;
    }
    this.#round = this.#stale.sort(byId);
    this.#stale = [];
    this.#rounds++;
    this.#done = 1;
    return this.#round[0];
  }

  #endRounds(): void {
    this.#round = NONE;
    this.#done = this.#rounds = 0;
  }

  #runHooks(entity: Entity, betweenTicks: boolean): void {
    const { tasks } = this.#world;
    const outer = tasks.author;
    tasks.author = entity.author ?? outer;
    if (entity.author || betweenTicks) this.#checkBuiltIn(entity, entity.stale);
    updateTags(entity);
    const mask = entity.stale;
    entity.stale = 0;
    for (const { component, concerns } of watchersIn(entity.components)) {
      if (!(mask & concerns)) continue;
      if (!this.mayRun(component)) continue;
      const data = entity.removed ? undefined : entity.find(component);
      if (data !== undefined)
        tasks.run(WORK, component, "changed", entity, component.changed, entity, data as Frozen<never>);
    }
    tasks.author = outer;
  }

  /** The mechanics trust their data, and could hang on an infinite speed, so what a task wrote is checked before they run. */
  #checkBuiltIn(entity: Entity, mask: number): void {
    for (const [at, component] of entity.components.entries()) {
      if (!(mask & (1 << at)) || !this.#world.registry.isBuiltIn(component)) continue;
      const problem = whyBadAsItIs(component.data, entity.get(component));
      if (!problem) continue;
      throw new Error(`Bad data for "${component.name}" on ${entity}: ${problem}`);
    }
  }

  #whyBadResource(resource: Resource<unknown>): string | undefined {
    return whyBadResource(this.#world, resource, fillIn);
  }
}

/** A component that has a `changed` hook, with the mask of the changes that concern it: its own, and of those that it requires. */
interface Watcher {
  component: AnyComponent;
  concerns: number;
}

/** Entities with the same components share one list of them. */
const watchers = new WeakMap<readonly AnyComponent[], Watcher[]>();

function watchersIn(components: readonly AnyComponent[]): Watcher[] {
  let found = watchers.get(components);
  if (!found) {
    const withBit = (mask: number, each: AnyComponent): number => mask | (1 << components.indexOf(each));
    found = components
      .filter(({ changed }) => changed)
      .map((component) => ({
        component,
        concerns: [component, ...(component.requires ?? [])].reduce(withBit, 0),
      }));
    watchers.set(components, found);
  }
  return found;
}

function whyUnsound(entity: Entity, withRelations: boolean, onAltered?: OnAltered): string | undefined {
  const { components, unchecked } = entity;
  for (let at = 0; at < components.length; at++) {
    const problem =
      unchecked & (1 << at) ? whyBadComponent(entity, components[at] as AnyComponent, onAltered) : undefined;
    if (problem) return problem;
  }
  return withRelations && unchecked === EVERYTHING ? whyBadRelations(entity) : undefined;
}
