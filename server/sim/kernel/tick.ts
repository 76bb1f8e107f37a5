import type { World } from "./world.ts";

/** Where plugins can do work in a tick. */
export type Phase = "components" | "states" | "motion" | "walking" | "membership" | "aftermath";

/** Settling can move other things, such as flotsam. What still moves after this many rounds waits a tick. */
const MAX_PASSES = 8;

/** One tick. Within a phase, plugins run in the order that they were listed, and entities by rising id. */
export function runTick(world: World): void {
  world.timers.fire();
  runPhase(world, "components"); // each component's own work, before anything moves
  world.commands.apply(); // what players and operators asked for
  runPhase(world, "states"); // tags catch up with the two above
  runPhase(world, "motion"); // platforms move and collide
  runPhase(world, "walking"); // characters move, among platforms that have already moved
  settleMoved(world); // whatever moved finds what it stands on
  runPhase(world, "membership");
  runPhase(world, "aftermath"); // for work that needs everything in its place
  world.changes.reconcile();
  world.changes.verify(); // all that has changed must be fit to save
}

function settleMoved(world: World): void {
  world.changes.reconcile();
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const entities = world.takeUnsettled();
    if (entities.length === 0) return;
    for (const plugin of world.registry.plugins) {
      if (!plugin.moved) continue;
      if (world.registry.isBuiltIn(plugin)) for (const entity of entities) plugin.moved(entity);
      else for (const entity of entities) world.tasks.run(plugin, "moved", entity, plugin.moved, entity);
    }
  }
}

function runPhase(world: World, phase: Phase): void {
  const { tasks, registry } = world;
  world.changes.reconcile();
  for (const { plugin, component, part, isBuiltIn } of registry.tickWork.get(phase) ?? []) {
    const work = component?.tick?.[phase];
    if (!component || !work) tasks.run(plugin, part, undefined, plugin.tick?.[phase], world);
    else if (isBuiltIn) world.roster(component).awake.each(work);
    else world.roster(component).awake.each((entity) => tasks.run(component, part, entity, work, entity));
  }
}
