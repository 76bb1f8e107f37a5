import type { Stack } from "../../prompts.ts";

/** The inventory by slot number, with undefined for an empty slot. */
export type Slots = readonly (Stack | undefined)[];

/**
 * Puts an inventory into slots, so that each stack stays in the slot that it had and a new one takes the first empty
 * slot. The server has no slot numbers: it lists stacks by their ids.
 */
export function keepSlots(before: Slots, inventory: readonly Stack[]): Slots {
  const left = [...inventory];
  const take = (isMatch: (stack: Stack) => boolean): Stack | undefined => {
    const at = left.findIndex(isMatch);
    return at < 0 ? undefined : left.splice(at, 1)[0];
  };
  // Unchanged stacks are matched first, since there may be several of one prefab.
  const slots = before
    .map((old) => take(({ prefab, count }) => prefab === old?.prefab && count === old.count))
    .map((same, at) => same ?? take(({ prefab }) => prefab === before[at]?.prefab))
    .map((kept) => kept ?? left.shift())
    .concat(left);
  return slots.slice(0, slots.findLastIndex(Boolean) + 1);
}
