import type { Entity } from "../entities/entity.ts";
import { Riders } from "../space/riders.ts";

/**
 * Notes where an entity is filed now: among its platform's riders, in the rosters, under its timers and in space.
 * The function that it returns calls `restore`, which puts the entity's own members back, and then files it so again.
 */
export function filingOf(entity: Entity): (restore: () => void) => void {
  const { world } = entity;
  const awake = entity.components.filter((component) => component.tick && entity.isAwake(component));
  const timers = [...(entity.timers ?? [])];
  return (restore) => {
    const { platform, components } = entity;
    restore();
    platform?.aboard?.delete(entity);
    if (entity.platform) {
      entity.platform.aboard ??= new Riders();
      entity.platform.aboard.add(entity);
    }
    for (const component of new Set([...components, ...entity.components])) {
      world.roster(component)[entity.has(component) ? "add" : "delete"](entity);
      world.setAwake(entity, component, awake.includes(component));
    }
    for (const timer of [...(entity.timers?.keys() ?? [])]) world.timers.clear(entity, timer);
    for (const [timer, tick] of timers) world.timers.set(entity, timer, tick);
    world.space.file(entity);
  };
}
