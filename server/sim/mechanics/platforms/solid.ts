import { defineComponent, type Entity, shapeOf, trackResizing, z } from "../../kernel/index.ts";
import { updateMembership } from "./membership.ts";

const wasResized = trackResizing();

/**
 * Makes an entity an obstacle, which stops walkers and boats. The obstacle is the entity's circle or shape, and nothing
 * can push it.
 *
 * An obstacle that rides no platform is fixed, at sea or on land. A deck that moves, grows or is teleported under it
 * leaves it where it is. An obstacle boards a deck when the obstacle itself is spawned, teleported or moved there. It
 * also boards a deck that is spawned under it before it has stood through a tick, so a game may make a deck and its
 * walls in either order.
 *
 * - `restitution` is the share of its closing speed that a boat loses when it hits the obstacle, from 0 to 1.
 * - `breaksAtSpeed` is the speed in u/s at which a boat destroys the obstacle. With null, it never breaks.
 */
export const Solid = defineComponent({
  name: "solid",
  data: z.object({
    restitution: z.number().min(0).max(1).default(1),
    /** A boat that hits the obstacle at this speed destroys it. With null, it never breaks. */
    breaksAtSpeed: z.number().min(0).nullable().default(null),
  }),
  tags: { solid: true },
  added: (entity) => void wasResized(entity),
  changed(entity) {
    // A resized obstacle may overlap other things, so it is treated as if it had just been put there.
    if (wasResized(entity)) updateMembership(entity);
  },
});

/**
 * Says whether an entity is a wall: an obstacle that has a shape.
 *
 * Nothing walks, hops, leaps or reaches through a wall, however thin it is. Unlike a round obstacle, a wall that
 * overhangs its deck also stops those who walk on the land or on another deck beneath it. Walls within 0.002 u of each
 * other act as one, and not even a ray passes between them.
 *
 * A wall rides a deck if that deck is under both the wall's centre and the part of the wall that is nearest to its
 * centre. Otherwise the wall stands on the ground, or in the sea as a breakwater.
 *
 * A wall that appears, becomes solid, grows or is moved pushes characters aside, if there is room for them. A wall that
 * thickens keeps each character on the same side. A wall on a moving deck does not push people who stand somewhere
 * else.
 */
export const isWall = (entity: Entity): boolean => shapeOf(entity) !== undefined && entity.hasTag("solid");
