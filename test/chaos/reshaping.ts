import { defineCommand, definePlugin, entityId, setShape, shapeText, z } from "../../server/sim/index.ts";

const isBody = (entity) => entity?.hasTag("walkableplatform") || entity?.prefab === "wall";

/** Lets a backend give any deck or wall a new shape, so that shapes change in a world where every invariant is checked. */
export const reshaping = definePlugin({
  name: "reshaping",
  commands: [
    defineCommand({
      name: "reshape",
      args: z.object({ id: entityId, shape: shapeText.optional() }),
      run(world, { id, shape }) {
        if (!isBody(world.entity(id))) return false;
        setShape(world.entity(id), shape);
        world.report("reshaped", { id });
        return true;
      },
    }),
  ],
});
