import { defineAction, definePlugin, entityId, setShape, shapeText, z } from "../../server/sim/index.ts";

const isBody = (entity) => entity?.hasTag("walkableplatform") || entity?.prefab === "wall";

/** Lets a player give any deck or wall a new shape, so that shapes change in a world where every invariant is checked. */
export const reshaping = definePlugin({
  name: "reshaping",
  actions: [
    defineAction({
      name: "reshape",
      args: z.object({ id: entityId, shape: shapeText.optional() }),
      keepsPlace: true,
      whyNot: ({ actor, args }) => (isBody(actor.world.entity(args.id)) ? undefined : "wrong_target"),
      run: ({ actor, args }) => setShape(actor.world.entity(args.id), args.shape),
    }),
  ],
});
