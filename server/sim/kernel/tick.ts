import { CHANGE } from "./changes/record.ts";
import type { Entity } from "./entities/entity.ts";
import { NONE } from "./entities/entity-set.ts";
import type { Declared } from "./plugins/registry.ts";
import type { World } from "./world.ts";

/** Where plugins can do work in a tick. */
export type Phase = "components" | "states" | "motion" | "walking" | "membership" | "aftermath";

/** A `moved` hook can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

/** One tick, in order. The `changed` hooks run before each stage but the first, the commands and the last. */
const STAGES = [
  "timers",
  "components", // each component's own work, before anything moves
  "commands", // what players and operators asked for
  "states", // reactions to the two above
  "motion", // platforms move and collide
  "walking", // characters move, among platforms that have already moved
  "moved", // the `moved` hooks: whatever has moved finds what it stands on. Then the `senseMotion` hooks
  "membership",
  "aftermath", // for work that needs everything in its place
  "check", // all that has changed must be fit to save
  "departures", // what `transfer` was asked for leaves the world
] as const;

/**
 * Runs a world's ticks. Within a phase, plugins run in the order that they were listed, and entities by rising id.
 * It keeps its own place in the tick, so that it can pause. A generator would do the same, but allocates in every tick.
 */
export class TickRunner {
  readonly #world: World;
  #stage = 0;
  /** Whether the `changed` hooks before this stage have run. */
  #isReady = false;
  /** The stage's piece of work that is in progress, its entities once they are listed, and how many of them are done. */
  #work = 0;
  #entities: readonly Entity[] | undefined = undefined;
  #done = 0;
  #passes = 0;

  constructor(world: World) {
    this.#world = world;
  }

  /** Starts a tick, and forgets any that was cut short. */
  begin(): void {
    this.#stage = this.#work = this.#done = this.#passes = 0;
    this.#isReady = false;
    this.#entities = undefined;
  }

  /** Goes on with the tick, and says whether it has ended. It pauses within work on more than `most` entities. */
  advance(most: number): boolean {
    const { changedHooks, checks, commands, registry, timers, travel } = this.#world;
    for (; this.#stage < STAGES.length; this.#stage++) {
      const stage = STAGES[this.#stage] as (typeof STAGES)[number];
      if (stage === "timers") timers.fire();
      else if (stage === "commands") commands.apply();
      else if (stage === "departures") {
        if (travel.leaving.size > 0) travel.sendOff();
      } else {
        this.#isReady ||= changedHooks.runDue(most);
        if (!this.#isReady) return false;
        let isDone: boolean;
        if (stage === "moved") isDone = this.#runMovedHooks(most);
        else if (stage === "check") isDone = checks.runDue(most);
        else isDone = this.#runPhase(registry.tickWork[stage], most);
        if (!isDone) return false;
        this.#isReady = false;
      }
    }
    return true;
  }

  #runPhase(works: readonly Declared[], most: number): boolean {
    const world = this.#world;
    for (; this.#work < works.length; this.#work++) {
      const work = works[this.#work] as Declared;
      if (!work.component) {
        world.tasks.call(work.callback, undefined, world);
        continue;
      }
      this.#entities ??= world.awake[work.component.slot]?.list;
      if (this.#entities && !this.#runForEach(work, most)) return false;
      this.#entities = undefined;
    }
    this.#work = 0;
    return true;
  }

  #runMovedHooks(most: number): boolean {
    const { movers } = this.#world.registry;
    for (; this.#passes < MAX_PASSES; this.#passes++) {
      this.#entities ??= takeMoved(this.#world);
      if (this.#entities.length === 0) break;
      for (; this.#work < movers.length; this.#work++)
        if (!this.#runForEach(movers[this.#work] as Declared, most)) return false;
      this.#work = 0;
      this.#entities = undefined;
    }
    this.#entities = undefined;
    this.#world.sensors?.run();
    return true;
  }

  /** Runs some work for the next `most` of the listed entities, and says whether those were the last. */
  #runForEach({ callback, component }: Declared, most: number): boolean {
    const { tasks, awake } = this.#world;
    const entities = this.#entities as readonly Entity[];
    const end = Math.min(entities.length, this.#done + most);
    for (let at = this.#done; at < end; at++) {
      const entity = entities[at] as Entity;
      // The work for an earlier entity may have put this one to sleep.
      if (!component || awake[component.slot]?.stillHas(entity, entities))
        tasks.call(callback, entity, entity);
    }
    this.#done = end < entities.length ? end : 0;
    return end === entities.length;
  }
}

/** The entities that may stand on something else now, by rising id. */
function takeMoved({ changes }: World): readonly Entity[] {
  const moved = changes.forMembership.takeListed("by id") as Entity[];
  if (moved.length === 0) return NONE;
  let kept = 0;
  for (const entity of moved) {
    if (entity.forMembership === 0) continue;
    entity.forMembership = 0;
    // A save says whether an entity waits for this phase.
    changes.mark(entity, CHANGE.saved);
    moved[kept++] = entity;
  }
  if (kept < moved.length) moved.length = kept;
  return moved;
}
