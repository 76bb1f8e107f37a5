import { defineAction, definePlugin, definePrefab, type Prefab, targetArgs, z } from "../../kernel/index.ts";
import { Solid } from "../platforms/index.ts";
import { Bathing, BathingPool, enterPool, extentOf, whyNotBatheIn } from "./pool.ts";
import { tuning } from "./tuning.ts";

const spring = (name: "hot_spring" | "large_spring"): Prefab =>
  definePrefab({
    name,
    properties: z.strictObject({
      capacity: z
        .int()
        .min(0)
        .optional()
        .describe("The most bathers that the pool holds. If unset, it holds as many as fit"),
    }),
    build(pool, tuning, { capacity }) {
      const { radius, healing } = tuning.pools[name];
      pool.radius = radius;
      pool.add(Solid);
      pool.add(BathingPool, { capacity, healing });
    },
  });

const bathe = defineAction({
  name: "bathe",
  args: targetArgs,
  target: {
    whyNot: whyNotBatheIn,
    reach: (pool) => Math.max(pool.radius, extentOf(pool)) + pool.world.tuning.reach.default,
  },
  keepsPlace: true,
  run: ({ actor, target }) => enterPool(target, actor),
});

/**
 * @prefab hot_spring A small pool that heals its bathers.
 * @prefab large_spring A wider pool that heals its bathers faster.
 */
export const pools = definePlugin({
  name: "pools",
  needs: ["walking"],
  tuning,
  components: [BathingPool],
  places: [Bathing],
  prefabs: [spring("hot_spring"), spring("large_spring")],
  actions: [bathe],
  events: { ms_enterbathingpool: "viewers", ms_leavebathingpool: "viewers" },
});
