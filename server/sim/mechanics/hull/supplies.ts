import type { Prefab } from "../../kernel/index.ts";
import { defineItem } from "../items/index.ts";
import type { PATCH_KINDS } from "./leak.ts";
import { Patch, Repairer } from "./patch.ts";

/** The material of hull that each supply heals, and the patch that it makes. The tuning's `repair` says how much it heals. */
const USES: Record<string, { heals?: string; seals?: (typeof PATCH_KINDS)[number] }> = {
  boards: { heals: "wood" },
  log: { heals: "wood" },
  twigs: { heals: "wood" },
  cut_grass: { heals: "grass" },
  wood_patch: { heals: "wood", seals: "wood" },
  tree_jam: { heals: "wood", seals: "treegrowth" },
  tape: { seals: "tape" },
  kelp_patch: { seals: "kelp" },
};

/**
 * @prefab boards The best material to `repair` a wooden hull with.
 * @prefab log Material to `repair` a wooden hull with.
 * @prefab twigs Material to `repair` a wooden hull with.
 * @prefab cut_grass Material to `repair` a grass hull with.
 * @prefab wood_patch A patch that seals a leak as `repaired`, and heals a wooden hull.
 * @prefab tree_jam A patch that seals a leak as `repaired_treegrowth`, and heals a wooden hull. The leak is gone soon
 * after.
 * @prefab tape A patch that seals a leak as `repaired_tape`, and heals nothing.
 * @prefab kelp_patch A patch that seals a leak as `repaired_kelp`, and heals nothing. After some minutes it fails, and
 * leaves a medium leak.
 * @prefab pirate_hat A health buffer. While it is aboard, carried or not, the hull takes half the crash damage and
 * decays at half the rate.
 */
export const supplyPrefabs: Prefab[] = [
  ...Object.entries(USES).map(([name, { heals, seals }]) =>
    defineItem({
      name,
      stacks: true,
      build(item, { repair }) {
        if (heals) item.add(Repairer, { material: heals, health: repair[name as keyof typeof repair] });
        if (seals) item.add(Patch, { kind: seals });
      },
    }),
  ),
  defineItem({ name: "pirate_hat", build: (hat) => hat.addTag("boat_health_buffer") }),
];
