import {
  bearing,
  distance,
  encodeTiles,
  type MapObject,
  type Point,
  type TerrainKind,
  TILE_U,
  type WorldMap,
} from "../index.ts";
import { gateToHarbour } from "./gates.ts";

const HALF_U = 160;

/** The straight south shore of the camp's island, where the boats lie. */
const QUAY_Z = 0;

/** Each kind of water lies within this distance of land. The sound is steep, so it is soon very deep. */
const BANDS: readonly [TerrainKind, number][] = [
  ["land", 0],
  ["shallow", 10],
  ["basic", 24],
  ["deep", 44],
];

type Circle = readonly [x: number, z: number, radius: number];

/** Those that overlap make the long shores to the north and the east. */
const ISLANDS: readonly Circle[] = [
  [-72, -8, 13],
  [48, 46, 14],
  [-10, 104, 17],
  [-108, 84, 16],
  [-112, -84, 30],
  [-66, -108, 34],
  [-10, -122, 32],
  [52, -110, 34],
  [104, -70, 34],
  [122, -12, 26],
  [112, 96, 22],
];

/** They leave room to turn round at the gate, and a clear way from there to the quay. */
const ICEBERGS: readonly Circle[] = [
  [-42, 1, 2.5],
  [-47, -4, 1.25],
  [-2, 26, 2.5],
  [3, 21, 1.25],
  [-12, 62, 2.5],
  [-72, 30, 2],
  [-66, 60, 3],
  [12, 34, 2],
  [34, 14, 1.5],
  [-44, -34, 3],
  [-20, -58, 2],
  [26, -56, 2.5],
  [62, -24, 3],
  [78, 22, 2],
  [30, 84, 3],
  [-60, 100, 2.5],
  [-110, 20, 3],
];

/** Roughly how far a point is from land. 0 or less is on it. */
function offshore(point: Point): number {
  const camp = (Math.abs(point.x / 28) ** 3 + Math.abs((point.z + 12) / 20) ** 3) ** (1 / 3);
  const islands = ISLANDS.map(([x, z, radius]) => {
    const angle = bearing({ x, z }, point);
    const ragged = 0.14 * Math.sin(3 * angle + x) + 0.08 * Math.sin(5 * angle + z);
    return distance({ x, z }, point) - radius * (1 + ragged);
  });
  return Math.min(Math.max((camp - 1) * 22, point.z - QUAY_Z), ...islands);
}

const berth = (supplies: string, x: number, z: number, more: object = {}): MapObject => ({
  prefab: "berth",
  x,
  z,
  properties: { supplies, ...more },
});

/** Whoever is wrecked here, or joins here, finds warmth, repairs and a boat to sail home in. */
const CAMP: readonly MapObject[] = [
  { ...berth("sloop", -10, QUAY_Z + 4.3), rotation: Math.PI / 2 },
  berth("raft", 6, QUAY_Z + 2.8),
  berth("ice_floe", 12, QUAY_Z + 1.9),
  berth("large_spring", -1, -11),
  berth("hot_spring", 6, -8),
  berth("bench", -8, -9),
  berth("oar", -3, -2.5),
  berth("wood_patch", -1, -2.5, { count: 3 }),
  berth("boards", 1, -2.5, { count: 3 }),
  { prefab: "otter", x: 11, z: -5 },
];

/** A cold sea with a camp in the middle, and a gate back to the world `harbour`. It is the same for every seed. */
export function frostSound(harbour: string): WorldMap {
  const side = (2 * HALF_U) / TILE_U;
  const centre = (tile: number): number => (tile + 0.5) * TILE_U - HALF_U;
  const tiles = encodeTiles(side, side, (column, row) => {
    const gap = offshore({ x: centre(column), z: centre(row) });
    return BANDS.find(([, within]) => gap <= within)?.[0] ?? "very_deep";
  });
  return {
    terrain: {
      bounds: { minX: -HALF_U, minZ: -HALF_U, maxX: HALF_U, maxZ: HALF_U },
      origin: { x: -HALF_U, z: -HALF_U },
      columns: side,
      rows: side,
      tiles,
      outside: "very_deep",
    },
    spawnPoints: [{ x: -6, z: -5 }],
    objects: [
      ...CAMP,
      gateToHarbour(harbour),
      ...ICEBERGS.map(([x, z, radius]) => ({ prefab: "sea_stack", x, z, properties: { radius } })),
      ...ISLANDS.slice(0, 4).map(([x, z]) => ({ prefab: "hot_spring", x, z })),
      berth("sunken_chest", -24, 18),
      berth("sunken_chest", 40, -30),
    ],
  };
}
