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

/**
 * Seals a leak in a moment, with one of a stack of patches. A patch of the hull's material heals the hull too. Plain
 * material, such as boards, heals as `repairHull` does and seals nothing. Refuses `wrong_target`, `already_done`, and
 * `unsuitable` for any other item.
 */
export function patchLeak(leak: Entity, patch: Entity): Refusal {
  const refusal = whyNotPatch(leak);
  if (refusal) return refusal;
  const boat = leak.platform;
  const seals = patch.has(Patch) && patch.has(Item);
  if (!seals) return boat && mends(patch, boat) ? repairHull(boat, patch) : "unsuitable";
  leak.edit(Leak).sealing = patch.get(Patch).kind;
  leak.startTimer(Seal, leak.world.tuning.leaks.sealSeconds);
  // A repair uses the patch up, so it is consumed here only if the repair is refused.
  if (!boat || repairHull(boat, patch)) consume(patch);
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
