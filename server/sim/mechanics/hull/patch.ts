import { defineComponent, type Entity, type Refusal, z } from "../../kernel/index.ts";
import { consume, Item } from "../items/index.ts";
import { changeHealth, Health } from "../vitals/index.ts";
import { Hull } from "./hull.ts";
import { Leak, PATCH_KINDS, Seal } from "./leak.ts";

/** An item that seals a leak. */
export const Patch = defineComponent({ name: "patch", data: z.object({ kind: z.enum(PATCH_KINDS) }) });

/** An item that heals a hull of its material. */
export const Repairer = defineComponent({
  name: "repairer",
  data: z.object({ material: z.string(), health: z.number().min(0) }),
});

export function whyNotPatch(leak: Entity): Refusal {
  if (!leak.has(Leak)) return "wrong_target";
  // A leak that is already sealing is refused too, since the patch would be wasted.
  return leak.get(Leak).patch || leak.get(Leak).sealing ? "already_done" : undefined;
}

/** Whether an item does anything for a leak: it seals it, or it heals the hull that the leak is in. */
const suitsLeak = (item: Entity, leak: Entity): boolean =>
  (item.has(Patch) && item.has(Item)) || (!!leak.platform && mends(item, leak.platform));

/**
 * Seals a leak in a moment, with one of a stack of patches. A patch of the hull's material heals the hull too. Plain
 * material, such as boards, heals as `repairHull` does and seals nothing. Refuses `wrong_target`, `already_done`, and
 * `unsuitable` for any other item.
 */
export function patchLeak(leak: Entity, patch: Entity): Refusal {
  const refusal = whyNotPatch(leak) ?? (suitsLeak(patch, leak) ? undefined : "unsuitable");
  if (refusal) return refusal;
  if (leak.platform && !patch.has(Patch)) return repairHull(leak.platform, patch);
  leak.edit(Leak).sealing = patch.get(Patch).kind;
  leak.startTimer(Seal, leak.world.tuning.leaks.sealSeconds);
  if (!leak.platform || repairHull(leak.platform, patch)) consume(patch);
  return undefined;
}

export function whyNotRepair(boat: Entity): Refusal {
  if (!boat.find(Hull)?.material) return "wrong_target";
  if (boat.hasTag("dead")) return "sinking";
  return boat.get(Health).value < boat.get(Health).max ? undefined : "already_done";
}

export const mends = (item: Entity, boat: Entity): boolean =>
  item.has(Item) && item.has(Repairer) && item.get(Repairer).material === boat.find(Hull)?.material;

/** Heals a hull with one of a stack. It seals nothing. Refuses as the action `repair` does, or `unsuitable`. */
export function repairHull(boat: Entity, material: Entity): Refusal {
  const refusal = whyNotRepair(boat) ?? (mends(material, boat) ? undefined : "unsuitable");
  if (refusal) return refusal;
  changeHealth(boat, material.get(Repairer).health);
  consume(material);
  return undefined;
}
