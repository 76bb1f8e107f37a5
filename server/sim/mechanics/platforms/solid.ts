import { defineComponent, type Entity, shapeOf, trackResizing, z } from "../../kernel/index.ts";
import { updateMembership } from "./membership.ts";

const wasResized = trackResizing();

/** Makes an entity's circle or shape an immovable obstacle to walkers and boats. */
export const Solid = defineComponent({
  name: "solid",
  data: z.object({
    restitution: z.number().min(0).max(1).default(1),
    /** A boat that hits it at this speed destroys it. Null is never. */
    breaksAtSpeed: z.number().min(0).nullable().default(null),
  }),
  tags: { solid: true },
  added: (entity) => void wasResized(entity),
  changed(entity) {
    // A resized obstacle may overlap other things, so it is treated as if it had just been put there.
    if (wasResized(entity)) updateMembership(entity);
  },
});

/** Whether an entity is an obstacle with a shape. Unlike a round one, it also holds those who walk on another deck. */
export const isWall = (entity: Entity): boolean => shapeOf(entity) !== undefined && entity.hasTag("solid");
