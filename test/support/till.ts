import { defineAction, defineCommand, definePlugin, defineResource, z } from "keelson/sim";

export const Till = defineResource({ name: "till", data: z.object({ coins: z.int().default(0) }) });

const grant = defineCommand({
  name: "grant",
  args: z.object({ coins: z.int(), fail: z.boolean().default(false) }),
  run(world, { coins, fail }) {
    world.resource(Till).coins += coins;
    world.report("granted", { coins });
    if (fail) throw new Error("The till is jammed");
    return world.resource(Till).coins;
  },
});

const count = defineCommand({ name: "count", run: (world) => [world.name, world.resource(Till).coins] });

const score = defineAction({
  name: "score",
  args: z.object({ points: z.int() }),
  run: ({ actor, args }) => actor.world.report("scored", args),
});

/** The least that uses commands and reports. */
export const till = definePlugin({
  name: "till",
  resources: [Till],
  commands: [grant, count],
  actions: [score],
});
