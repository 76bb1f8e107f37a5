import { convertPose, WORLD } from "../../../../shared/frames.ts";
import { NAME_PREFIX } from "../../../../shared/names.ts";
import { definePrefab, type Prefab, setShape, shapeText } from "../../kernel/index.ts";
import { buildBoat, type HullKind } from "../hull/index.ts";

interface Rig {
  hull: HullKind;
  /** The deck's outline. A deck with none is round. */
  shape?: string;
  /** The shape of a wall on deck, and how far along x its centre stands. */
  cabin?: { x: number; shape: string };
  /** Each prefab with its x and z: in u on a shaped deck, and on a round one in shares of the radius, which is tuned. */
  fittings: [string, number, number][];
}

const RIGS = new Map<string, Rig>();
RIGS.set("sloop", {
  hull: "wood",
  fittings: [
    ["mast", 0.15, 0],
    ["steering_wheel", -0.45, 0.15],
    ["anchor", -0.1, -0.65],
    ["winch", 0.65, -0.25],
    ["chair", 0.15, 0.65],
  ],
});
RIGS.set("ancient_sloop", {
  hull: "ancient",
  fittings: [
    ["malbatross_mast", 0.15, -0.15],
    ["steering_wheel", -0.5, -0.1],
    ["anchor", -0.1, -0.7],
    ["hot_spring", 0.25, 0.5],
    ["stool", 0.65, -0.35],
  ],
});
RIGS.set("keelson:galleon", {
  hull: "wood",
  shape: "-8,-2.5 -6.5,-3 3,-3 6,-2 8.5,0 6,2 3,3 -6.5,3 -8,2.5",
  // The cabin's door faces the bow, and there is room to walk past on both sides.
  cabin: {
    x: -5.5,
    shape:
      "2,-0.75 2,-1.7 -2,-1.7 -2,1.7 2,1.7 2,0.75 1.8,0.75 1.8,1.5 -1.8,1.5 -1.8,-1.5 1.8,-1.5 1.8,-0.75",
  },
  fittings: [
    ["mast", 1.5, 0],
    ["steering_wheel", -1.5, 0],
    ["anchor", 6, 0],
    ["winch", 3.5, 1.8],
    ["chair", -6.4, 0],
  ],
});

/** The prefabs that a built-in boat comes with. */
export const rigOf = (prefab: string): string[] =>
  (RIGS.get(prefab) ?? RIGS.get(NAME_PREFIX + prefab))?.fittings.map(([name]) => name) ?? [];

/**
 * @prefab sloop A `boat` with a mast, a wheel, an anchor, a winch and a chair.
 * @prefab ancient_sloop An `ancient_boat` with a malbatross mast, a wheel, an anchor, a hot spring and a stool.
 * @prefab galleon A long wooden ship with a shaped hull, a cabin, a mast, a wheel, an anchor, a winch and a chair.
 */
export const riggedBoats: Prefab[] = [...RIGS].map(([name, { hull, shape, cabin, fittings }]) =>
  definePrefab({
    name,
    build(boat) {
      const { world } = boat;
      const fit = (prefab: string, x: number, z: number, properties = {}): void => {
        if (!world.whyNotSpawn(prefab, properties))
          world.spawn(prefab, { ...convertPose({ x, z, rotation: 0 }, boat, WORLD), properties });
      };
      if (shape) setShape(boat, shapeText.parse(shape));
      buildBoat(boat, hull);
      const unit = shape ? 1 : boat.radius;
      for (const [prefab, x, z] of fittings) fit(prefab, x * unit, z * unit);
      if (cabin) fit("keelson:wall", cabin.x, 0, { shape: cabin.shape });
    },
  }),
);
