import { encodeTiles, TILE_U } from "../../server/sim/index.ts";

const HALF_U = 40;
const SIDE = (2 * HALF_U) / TILE_U;

function kindAt(column, row) {
  const mainland = column < 4 && row > 3 && row < 16;
  // The spit and the mainland make a creek that can wedge a boat.
  const spit = row === 5 && column < 8;
  const islet = (column === 14 && row === 14) || (column === 15 && row === 15);
  if (mainland || spit || islet) return "land";
  return ["shallow", "basic", "deep", "very_deep"][Math.floor(column / 5)];
}

const berth = (supplies, x, z) => ({ prefab: "berth", x, z, properties: { supplies } });

/** A sea so small that everything keeps meeting everything else. */
export const ARENA = {
  terrain: {
    bounds: { minX: -HALF_U, minZ: -HALF_U, maxX: HALF_U, maxZ: HALF_U },
    origin: { x: -HALF_U, z: -HALF_U },
    columns: SIDE,
    rows: SIDE,
    tiles: encodeTiles(SIDE, SIDE, kindAt),
    outside: "very_deep",
  },
  spawnPoints: [{ x: -28, z: 0 }],
  objects: [
    berth("sloop", -19.7, 0),
    berth("ancient_sloop", -19.7, -9),
    berth("raft", -21.2, 7.5),
    berth("bench", -25, 14),
    berth("large_spring", -32, 6),
    berth("sunken_chest", -16, 0),
    { prefab: "carousel", x: -33, z: -12 },
    { prefab: "ferry", x: -20.8, z: 18, properties: { route: "32,0 10,-12" } },
    { prefab: "sea_stack", x: 4, z: -4 },
  ],
};

/** The same sea with little in it, for worlds that are saved and loaded every few ticks. */
export const COVE = {
  ...ARENA,
  objects: [
    berth("raft", -21.2, 7.5),
    { prefab: "sloop", x: -19.7, z: 0 },
    { prefab: "hot_spring", x: -30, z: 4 },
    { prefab: "deckhand", x: -26, z: 1 },
    { prefab: "player", x: -19.7, z: 1 },
  ],
};
