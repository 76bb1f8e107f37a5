import type { Prefab, Tuning } from "../../kernel/index.ts";
import { defineItem } from "../items/index.ts";
import type { PATCH_KINDS } from "./leak.ts";
import { Patch, Repairer } from "./patch.ts";

interface Use {
  heals?: { material: string; by: keyof Tuning["repair"] };
  seals?: (typeof PATCH_KINDS)[number];
}

const USES: Record<string, Use> = {
  boards: { heals: { material: "wood", by: "boards" } },
  log: { heals: { material: "wood", by: "log" } },
  twigs: { heals: { material: "wood", by: "twigs" } },
  cut_grass: { heals: { material: "grass", by: "cut_grass" } },
  wood_patch: { heals: { material: "wood", by: "wood_patch" }, seals: "wood" },
  tree_jam: { heals: { material: "wood", by: "tree_jam" }, seals: "treegrowth" },
  tape: { seals: "tape" },
  kelp_patch: { seals: "kelp" },
};

export const supplyPrefabs: Prefab[] = [
  ...Object.entries(USES).map(([name, { heals, seals }]) =>
    defineItem({
      name,
      stacks: true,
      build(item, tuning) {
        if (heals) item.add(Repairer, { material: heals.material, health: tuning.repair[heals.by] });
        if (seals) item.add(Patch, { kind: seals });
      },
    }),
  ),
  defineItem({ name: "pirate_hat", build: (hat) => hat.addTag("boat_health_buffer") }),
];
