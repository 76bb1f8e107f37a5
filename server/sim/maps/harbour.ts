import type { Point } from "../../../shared/geometry.ts";
import type { MapObject } from "./map.ts";

/** The straight east shore of the home island, where the boats lie. */
const QUAY_X = 12;

export const HARBOUR_SPAWN: Point = { x: 6, z: 0 };

/** Roughly how far a point is from the home island; 0 or less is on it. */
export function distanceFromHarbour({ x, z }: Point): number {
  const rounded = (Math.abs((x + 4) / 22) ** 3 + Math.abs(z / 36) ** 3) ** (1 / 3);
  return Math.max((rounded - 1) * 24, x - QUAY_X);
}

const berth = (supplies: string, x: number, z: number, more: object = {}): MapObject => ({
  prefab: "berth",
  x,
  z,
  properties: { supplies, ...more },
});

const moored = (boat: string, halfWidth: number, z: number): MapObject =>
  berth(boat, QUAY_X + halfWidth + 0.3, z);

/** A row of supplies, from north to south. */
const shelf = (x: number, z: number, items: string[], more: object = {}): MapObject[] =>
  items.map((item, index) => berth(item, x, z + index * 2, more));

/** Something of every mechanic, within a short walk. */
export const HARBOUR_OBJECTS: readonly MapObject[] = [
  moored("sloop", 4, 0),
  moored("ancient_sloop", 4, -10),
  moored("grass_boat", 3, -19),
  moored("raft", 2.5, 8.5),
  moored("boat", 4, 17),
  moored("ice_floe", 1.6, 24.5),
  { ...moored("galleon", 3, -31.5), rotation: -Math.PI / 2 },
  moored("plank_raft", 2, 29.5),
  berth("sunken_chest", 28, 0),
  berth("sunken_chest", 40, -14, { hangsAtDepth: 1.5 }),
  { prefab: "sea_stack", x: 44, z: 12 },
  { prefab: "sea_stack", x: 36, z: 26, properties: { radius: 1, breaksAtSpeed: 2 } },

  berth("chair", 1, -3),
  berth("stool", 1, -5.5),
  berth("bench", -3, -4),
  berth("bed", -8, -4),
  { prefab: "locator", x: -3, z: 0 },
  { prefab: "deckhand", x: -2, z: -5.5 },
  berth("hot_spring", 0.5, 4),
  berth("large_spring", -5.5, 5),
  berth("cage", -12, 0),
  berth("bird", -12, 2.5),
  { prefab: "otter", x: -10, z: 9 },

  ...shelf(8, -22, ["oar", "driftwood_oar", "monkey_oar", "malbatross_oar", "torch", "hammer", "pirate_hat"]),
  ...shelf(4, -22, ["wood_patch", "tape", "kelp_patch", "tree_jam", "boards", "log", "cut_grass"], {
    count: 3,
  }),
  ...shelf(8, 12, ["mast_kit", "steering_wheel_kit", "anchor_kit", "winch_kit", "chair_kit"]),
  berth("plank_kit", 8, 26, { count: 8 }),
  ...shelf(4, 12, [
    "malbatross_mast_kit",
    "kelp_bumper_kit",
    "shell_bumper_kit",
    "crab_king_bumper_kit",
    "twigs",
  ]),
];
