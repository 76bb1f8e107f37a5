import { BATCH, type Sliced } from "../slices.ts";
import { CHANGE } from "./changes/record.ts";
import type { Entity } from "./entities/entity.ts";
import { NONE } from "./entities/entity-set.ts";
import type { Plugin } from "./plugins/plugin.ts";
import type { TickWork } from "./plugins/registry.ts";
import { WORK } from "./tasks/roles.ts";
import type { World } from "./world.ts";

/** Where plugins can do work in a tick. */
export type Phase = "components" | "states" | "motion" | "walking" | "membership" | "aftermath";

/** A `moved` hook can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

/** One tick, in order. The `changed` hooks run before each stage but the first and the commands. */
const STAGES = [
  "timers",
  "components", // each component's own work, before anything moves
  "commands", // what players and operators asked for
  "states", // reactions to the two above
  "motion", // platforms move and collide
  "walking", // characters move, among platforms that have already moved
  "moved", // the `moved` hooks: whatever has moved finds what it stands on
  "membership",
  "aftermath", // for work that needs everything in its place
  "check", // all that has changed must be fit to save
] as const;

// Generators allocate, and so does `for...of` inside one. These run in every tick of every world, so keep them few.

/**
 * Within a phase, plugins run in the order that they were listed, and entities by rising id. It pauses only within work
 * on more than a `BATCH` of entities.
 */
export function* runTick(world: World): Sliced<void> {
  const { changedHooks, checks, registry } = world;
  for (let step = 0; step < STAGES.length; step++) {
    const stage = STAGES[step] as (typeof STAGES)[number];
    if (stage === "timers") world.timers.fire();
    else if (stage === "commands") world.commands.apply();
    else {
      while (!changedHooks.runDue(BATCH)) yield;
      if (stage === "moved") yield* runMovedHooks(world);
      else if (stage === "check") while (!checks.runDue(BATCH)) yield;
      else {
        const works = registry.tickWork[stage];
        for (let at = 0; at < works.length; at++) {
          const work = works[at] as TickWork;
          const awake = work.component ? world.entitiesAwake(work.component) : NONE;
          for (let from = 0; !runWork(world, work, awake, from); from += BATCH) yield;
        }
      }
    }
  }
}

/** Runs a plugin's work, or a component's for a batch of those that were `awake`. Says whether that was the last of it. */
function runWork(world: World, work: TickWork, awake: readonly Entity[], from: number): boolean {
  const { owner, component, part } = work;
  const run = work.run as (subject: World | Entity) => void;
  if (!component) {
    world.tasks.run(WORK, owner, part, undefined, run, world);
  } else if (awake.length > 0) {
    const roster = world.roster(component).awake;
    for (let at = from; at < Math.min(awake.length, from + BATCH); at++) {
      const entity = awake[at] as Entity;
      // The work for an earlier entity may have put this one to sleep.
      if (roster.stillHas(entity, awake)) world.tasks.run(WORK, owner, part, entity, run, entity);
    }
  }
  return from + BATCH >= awake.length;
}

function* runMovedHooks(world: World): Sliced<void> {
  const { movers } = world.registry;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const entities = takeMoved(world);
    if (entities.length === 0) return;
    for (let at = 0; at < movers.length; at++)
      for (let from = 0; !runMoved(world, movers[at] as Plugin, entities, from); from += BATCH) yield;
  }
}

/** The entities that may stand on something else now, by rising id. */
function takeMoved({ changes }: World): readonly Entity[] {
  const listed = changes.forMembership.takeListed("by id");
  if (listed.length === 0) return NONE;
  const moved = listed.filter((entity) => changes.forMembership.take(entity) !== 0);
  // A save says whether an entity waits for this phase.
  for (const entity of moved) changes.mark(entity, CHANGE.saved);
  return moved;
}

function runMoved(world: World, plugin: Plugin, moved: readonly Entity[], from: number): boolean {
  for (let at = from; at < Math.min(moved.length, from + BATCH); at++) {
    const entity = moved[at] as Entity;
    world.tasks.run(WORK, plugin, "moved", entity, plugin.moved, entity);
  }
  return from + BATCH >= moved.length;
}
