import { BATCH, type Sliced } from "../slices.ts";
import type { Entity } from "./entity.ts";
import type { World } from "./world.ts";

/** Where plugins can do work in a tick. */
export type Phase = "components" | "states" | "motion" | "walking" | "membership" | "aftermath";

/** Settling can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

/**
 * One tick. Within a phase, plugins run in the order that they were listed, and entities by rising id. It pauses only
 * within work on more than a `BATCH` of entities.
 */
export function* runTick(world: World): Sliced<void> {
  world.timers.fire();
  yield* runPhase(world, "components"); // each component's own work, before anything moves
  world.commands.apply(); // what players and operators asked for
  yield* runPhase(world, "states"); // tags catch up with the two above
  yield* runPhase(world, "motion"); // platforms move and collide
  yield* runPhase(world, "walking"); // characters move, among platforms that have already moved
  yield* settleMoved(world); // whatever moved finds what it stands on
  yield* runPhase(world, "membership");
  yield* runPhase(world, "aftermath"); // for work that needs everything in its place
  yield* world.changes.settling(); // all that has changed must be fit to save
}

function* settleMoved(world: World): Sliced<void> {
  const { changes, registry, tasks } = world;
  while (!changes.reconcile(false, BATCH)) yield;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const entities = world.takeUnsettled();
    if (entities.length === 0) return;
    for (const { plugin, isBuiltIn } of registry.movers) {
      for (let at = 0; at < entities.length; at++) {
        if (at > 0 && at % BATCH === 0) yield;
        const entity = entities[at] as Entity;
        if (isBuiltIn) plugin.moved?.(entity);
        else tasks.run(plugin, "moved", entity, plugin.moved, entity);
      }
    }
  }
}

function* runPhase(world: World, phase: Phase): Sliced<void> {
  const { changes, registry, tasks } = world;
  while (!changes.reconcile(false, BATCH)) yield;
  for (const { plugin, component, part, isBuiltIn, work } of registry.tickWork[phase]) {
    if (!component) {
      tasks.run(plugin, part, undefined, work as (world: World) => void, world);
      continue;
    }
    const { awake } = world.roster(component);
    const { list } = awake;
    for (let at = 0; at < list.length; at++) {
      if (at > 0 && at % BATCH === 0) yield;
      const entity = list[at] as Entity;
      // The work for an earlier one may have put it to sleep.
      if (!awake.stillHas(entity, list)) continue;
      if (isBuiltIn) (work as (entity: Entity) => void)(entity);
      else tasks.run(component, part, entity, work as (entity: Entity) => void, entity);
    }
  }
}
