import { announceTags, defineComponent, type Entity, z } from "../../kernel/index.ts";

const flag = z.boolean().default(false);

const data = z.object({ moving: flag, turning: flag, halted: flag, pulled: flag });

export type Status = Readonly<z.output<typeof data>>;

/**
 * What a boat was last found to be doing. Its tags follow from this and not from its velocity, which changes within a
 * tick: a boat that a shore holds under sail gains speed and loses it again, and is never moving. Every boat has it.
 */
export const BoatStatus = defineComponent({
  name: "keelson:boats.status",
  data,
  tags: {
    boat: true,
    boat_moving: ({ moving }) => moving,
    boat_turning: ({ turning }) => turning,
    halted: ({ halted }) => halted,
    doplatformcamerazoom: ({ pulled }) => pulled,
  },
});

/** Gives a boat its status if it has none. An older save holds that only as tags. */
export function ensureStatus(boat: Entity): void {
  if (boat.has(BoatStatus)) return;
  boat.add(BoatStatus, {
    moving: boat.hasTag("boat_moving"),
    turning: boat.hasTag("boat_turning"),
    halted: boat.hasTag("halted"),
    pulled: boat.hasTag("doplatformcamerazoom"),
  });
}

/** Sets one part of a boat's status, and says whether that was a change. */
export function setStatus(boat: Entity, key: keyof Status, value: boolean): boolean {
  if (boat.find(BoatStatus)?.[key] !== !value) return false;
  boat.edit(BoatStatus)[key] = value;
  announceTags(boat);
  return true;
}
