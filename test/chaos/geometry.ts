import { shapeOf } from "../../server/sim/index.ts";
import { box, placed, slowGap, slowOverlap } from "../shared/shape/slow.ts";

// What the checks ask of an entity's outline, answered the slow way.

const TILE_U = 4;

const gap = (a, b) => Math.sqrt((a.x - b.x) ** 2 + (a.z - b.z) ** 2);

/** How far a point is outside an entity that is at a pose, negative inside. */
export const gapFrom = (entity, point, pose = entity) =>
  shapeOf(entity) ? slowGap(placed(shapeOf(entity), pose), point) : gap(pose, point) - entity.radius;

export function overlap(a, b, slack) {
  if (gap(a, b) >= a.radius + b.radius - slack) return false;
  if (!shapeOf(a)) return gapFrom(b, a) < a.radius - slack;
  if (!shapeOf(b)) return gapFrom(a, b) < b.radius - slack;
  return slowOverlap(placed(shapeOf(a), a), placed(shapeOf(b), b), slack);
}

export function whyNotAfloat(boat, slack) {
  const { terrain } = boat.world;
  const { bounds, origin } = terrain.data;
  const polygons = shapeOf(boat) && placed(shapeOf(boat), boat);
  const reach = boat.radius - slack;
  const inside = ({ x, z }) => Math.min(x - bounds.minX, bounds.maxX - x, z - bounds.minZ, bounds.maxZ - z);
  if (polygons ? polygons.flat().some((point) => inside(point) < -slack) : inside(boat) < reach)
    return "is over the edge";
  const [u, v, tiles] = [(boat.x - origin.x) / TILE_U, (boat.z - origin.z) / TILE_U, reach / TILE_U];
  for (let column = Math.floor(u - tiles); column <= u + tiles; column++) {
    for (let row = Math.floor(v - tiles); row <= v + tiles; row++) {
      const [across, down] = [Math.max(column - u, 0, u - column - 1), Math.max(row - v, 0, v - row - 1)];
      if (across ** 2 + down ** 2 >= tiles ** 2 || terrain.tile(column, row) !== "land") continue;
      const [x, z] = [origin.x + column * TILE_U, origin.z + row * TILE_U];
      if (!polygons || slowOverlap(polygons, [box(x, z, x + TILE_U, z + TILE_U)], slack))
        return "overlaps the shore";
    }
  }
}
