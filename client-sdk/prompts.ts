import type { TargetedAction } from "../shared/actions.ts";
import { distance } from "../shared/geometry.ts";
import { bodyInWorld, isInReach } from "../shared/shape/body.ts";
import type { Entity, Replica } from "./entity.ts";

/** An action that some entity offers, and that the player is near enough for. */
export interface Prompt {
  /** What to pass to `Game.act`, with `{ target: target.id }`. It may still be refused, as for want of a tool. */
  action: TargetedAction;
  /** The entity that offers the action. */
  target: Entity;
  /** From the player to the target's centre, in u. */
  distance: number;
}

/** Nearest first. */
export function promptsFor(
  me: Entity,
  entities: Iterable<Replica>,
  acrossFrames: readonly string[],
): Prompt[] {
  const prompts: Prompt[] = [];
  const here = me.position;
  for (const target of entities) {
    if (target.actions.size === 0) continue;
    const body = bodyInWorld(target);
    const gap = distance(here, body);
    const sameFrame = me.platform === target.platform || me.platform === target;
    for (const [action, reach] of target.actions) {
      if (isInReach(body, here, reach) && (sameFrame || acrossFrames.includes(action)))
        prompts.push({ action, target, distance: gap });
    }
  }
  return prompts.sort((a, b) => a.distance - b.distance);
}

/** Some items of one kind in an inventory. */
export interface Stack {
  /** The kind of item, which is what an action takes as `item`. */
  prefab: string;
  /** How many there are. */
  count: number;
}

export function inventoryOf(entity: Entity): Stack[] {
  const pairs = entity.fields.inventory?.split(",").filter(Boolean) ?? [];
  return pairs
    .map((pair) => pair.split(":"))
    .map(([prefab = "", count]) => ({ prefab, count: Number(count) }));
}
