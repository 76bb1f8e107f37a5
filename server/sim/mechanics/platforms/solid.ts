import { defineComponent, definePrefab, trackPrevious, z } from "../../kernel/index.ts";
import { settle } from "./membership.ts";

const previousRadius = trackPrevious<number>();

/** Makes an entity's circle an immovable obstacle to walkers and boats. */
export const Solid = defineComponent({
  name: "solid",
  data: z.object({
    restitution: z.number().min(0).max(1).default(1),
    /** A boat that hits it at this speed destroys it. Null is never. */
    breaksAtSpeed: z.number().min(0).nullable().default(null),
  }),
  added(entity) {
    entity.addTag("solid");
    previousRadius(entity, entity.radius);
  },
  changed(entity) {
    entity.addTag("solid");
    // A resized obstacle may overlap other things, so it is treated as if it had just been put there.
    if (previousRadius(entity, entity.radius) !== entity.radius) settle(entity);
  },
  removed: (entity) => entity.removeTag("solid"),
});

export const seaStack = definePrefab({
  name: "sea_stack",
  properties: z.strictObject({
    radius: z.number().min(0.1).max(16).default(1.5),
    breaksAtSpeed: z.number().min(0).optional(),
  }),
  build(stack, tuning, { radius, breaksAtSpeed = null }) {
    stack.radius = radius;
    stack.add(Solid, { restitution: tuning.boat.restitution, breaksAtSpeed });
  },
});
