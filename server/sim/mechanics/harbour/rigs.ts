import { definePrefab, type Prefab, toWorld } from "../../kernel/index.ts";
import { buildBoat, type HullKind } from "../hull/index.ts";

interface Rig {
  hull: HullKind;
  /** By prefab, each at its share of the deck's radius along x and z. */
  fittings: Record<string, [number, number]>;
}

const RIGS = new Map<string, Rig>();
RIGS.set("sloop", {
  hull: "wood",
  fittings: {
    mast: [0.15, 0],
    steering_wheel: [-0.45, 0.15],
    anchor: [-0.1, -0.65],
    winch: [0.65, -0.25],
    chair: [0.15, 0.65],
  },
});
RIGS.set("ancient_sloop", {
  hull: "ancient",
  fittings: {
    malbatross_mast: [0.15, -0.15],
    steering_wheel: [-0.5, -0.1],
    anchor: [-0.1, -0.7],
    hot_spring: [0.25, 0.5],
    stool: [0.65, -0.35],
  },
});

/** The prefabs that a built-in boat comes with. */
export const rigOf = (prefab: string): string[] => Object.keys(RIGS.get(prefab)?.fittings ?? {});

export const riggedBoats: Prefab[] = [...RIGS].map(([name, { hull, fittings }]) =>
  definePrefab({
    name,
    build(boat) {
      buildBoat(boat, hull);
      for (const [prefab, [x, z]] of Object.entries(fittings)) {
        const point = toWorld(boat, { x: x * boat.radius, z: z * boat.radius });
        if (!boat.world.whyNotSpawn(prefab)) boat.world.spawn(prefab, { ...point, rotation: boat.rotation });
      }
    },
  }),
);
