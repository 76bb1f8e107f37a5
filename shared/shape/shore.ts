import type { Point } from "../geometry.ts";
import { type Terrain, TILE_U } from "../terrain.ts";
import { PieceTree, type Placed, SLACK_U, treeOf } from "./piece-tree.ts";
import { pieceOf } from "./pieces.ts";

// The shore as convex pieces, for a shaped hull to meet.

const rectangle = (minX: number, minZ: number, maxX: number, maxZ: number): Point[] => [
  { x: minX, z: minZ },
  { x: maxX, z: minZ },
  { x: maxX, z: maxZ },
  { x: minX, z: maxZ },
];

/** The land among some columns and rows, both ends included. A tile becomes a piece only when a search reaches it. */
function landAmong(terrain: Terrain, left: number, top: number, right: number, bottom: number): PieceTree[] {
  let [minX, minZ, maxX, maxZ] = [right + 1, bottom + 1, left - 1, top - 1];
  for (let row = top; row <= bottom; row++) {
    for (let column = left; column <= right; column++) {
      if (terrain.tile(column, row) !== "land") continue;
      minX = Math.min(minX, column);
      maxX = Math.max(maxX, column);
      minZ = Math.min(minZ, row);
      maxZ = row;
    }
  }
  if (maxX < left) return [];
  const { origin, columns } = terrain.data;
  const [x, z] = [origin.x + minX * TILE_U, origin.z + minZ * TILE_U];
  const [along, across] = [((maxX - minX + 1) * TILE_U) / 2, ((maxZ - minZ + 1) * TILE_U) / 2];
  const box = {
    x: x + along,
    z: z + across,
    cos: 1,
    sin: 0,
    along: along + SLACK_U,
    across: across + SLACK_U,
  };
  const tree = new PieceTree(box, () => {
    if (minX === maxX && minZ === maxZ)
      return { piece: pieceOf(rectangle(x, z, x + TILE_U, z + TILE_U)), order: minZ * columns + minX };
    // There is land on each side of the box, so neither half is empty.
    const [column, row] = [(minX + maxX) >> 1, (minZ + maxZ) >> 1];
    const halves =
      maxX - minX > maxZ - minZ
        ? [landAmong(terrain, minX, minZ, column, maxZ), landAmong(terrain, column + 1, minZ, maxX, maxZ)]
        : [landAmong(terrain, minX, minZ, maxX, row), landAmong(terrain, minX, row + 1, maxX, maxZ)];
    return [halves[0]?.[0] as PieceTree, halves[1]?.[0] as PieceTree];
  });
  return [tree];
}

/** The land, and what lies beyond the world's edge, within `radius` of a point. */
export function shoreAround(terrain: Terrain, { x, z }: Point, radius: number): Placed {
  const { origin, bounds, columns, rows } = terrain.data;
  const column = (at: number): number => Math.floor((at - origin.x) / TILE_U);
  const row = (at: number): number => Math.floor((at - origin.z) / TILE_U);
  const trees = landAmong(terrain, column(x - radius), row(z - radius), column(x + radius), row(z + radius));
  const add = (corners: Point[]): number =>
    trees.push(treeOf([{ piece: pieceOf(corners), order: columns * rows + trees.length }]));
  // Each of these is so wide and deep that the shortest way out of it is back into the world.
  const { minX, minZ, maxX, maxZ } = bounds;
  const far = 4 * (radius + Math.max(0, minX - x, x - maxX, minZ - z, z - maxZ));
  if (x - radius < minX) add(rectangle(x - far, z - far, minX, z + far));
  if (x + radius > maxX) add(rectangle(maxX, z - far, x + far, z + far));
  if (z - radius < minZ) add(rectangle(x - far, z - far, x + far, minZ));
  if (z + radius > maxZ) add(rectangle(x - far, maxZ, x + far, z + far));
  return { trees, pose: { x: 0, z: 0, rotation: 0 } };
}
