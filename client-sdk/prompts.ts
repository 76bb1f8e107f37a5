import type { TargetedAction } from "../shared/actions.ts";
import { distance } from "../shared/geometry.ts";
import type { Entity } from "./entity.ts";

/** An action that some entity offers, and that the player is near enough for. */
export interface Prompt {
  action: TargetedAction;
  target: Entity;
  distance: number;
}

/** Nearest first. */
export function promptsFor(
  me: Entity,
  entities: Iterable<Entity>,
  acrossFrames: readonly string[],
): Prompt[] {
  const prompts: Prompt[] = [];
  const here = me.position;
  for (const target of entities) {
    if (target.actions.size === 0) continue;
    const gap = distance(here, target.position);
    const sameFrame = me.platform === target.platform || me.platform === target;
    for (const [action, reach] of target.actions) {
      if (gap <= reach && (sameFrame || acrossFrames.includes(action)))
        prompts.push({ action, target, distance: gap });
    }
  }
  return prompts.sort((a, b) => a.distance - b.distance);
}

export interface Stack {
  prefab: string;
  count: number;
}

export function inventoryOf(entity: Entity): Stack[] {
  const pairs = entity.fields.inventory?.split(",").filter(Boolean) ?? [];
  return pairs
    .map((pair) => pair.split(":"))
    .map(([prefab = "", count]) => ({ prefab, count: Number(count) }));
}
