import { defineComponent, type Entity, type Refusal, z } from "../../kernel/index.ts";
import { consume, Item } from "../items/index.ts";
import { changeHealth, Health } from "../vitals/index.ts";
import { Hull } from "./hull.ts";
import { Leak, PATCH_KINDS, Seal } from "./leak.ts";

/**
 * Makes an item a patch, which seals a leak. Its `kind` decides the state that the leak is left in:
 *
 * - `wood` leaves it `repaired`, and `tape` leaves it `repaired_tape`.
 * - `treegrowth` leaves it `repaired_treegrowth`, and the leak is removed after `leaks.treeJamSeconds`.
 * - `kelp` leaves it `repaired_kelp`. The patch fails into a medium leak after `leaks.kelpSmallSeconds`, or
 *   `leaks.kelpMediumSeconds` on a medium leak.
 */
export const Patch = defineComponent({ name: "patch", data: z.object({ kind: z.enum(PATCH_KINDS) }) });

/** Makes an item heal a hull. One item restores `health` points to a hull of the same `material`. */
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
 * Uses one item of a stack to patch a leak, which seals after `leaks.sealSeconds`. A patch of the hull's material also
 * heals the hull at once.
 *
 * Unlike the action `patch`, this function also takes plain material such as boards, which heals the hull and seals
 * nothing. Refuses any other item with `unsuitable`. Also refuses with `wrong_target`, or with `already_done` if the
 * leak is patched or sealing.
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

/**
 * Uses one item of a stack to heal a hull. It seals no leak.
 *
 * Refuses with `wrong_target` if nothing can repair the hull, `sinking`, `already_done` at full health, or `unsuitable`
 * for the wrong material.
 */
export function repairHull(boat: Entity, material: Entity): Refusal {
  const refusal = whyNotRepair(boat) ?? (mends(material, boat) ? undefined : "unsuitable");
  if (refusal) return refusal;
  changeHealth(boat, material.get(Repairer).health);
  consume(material);
  return undefined;
}
