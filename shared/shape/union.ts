import { ClipperOffset, EndType, JoinType, type Paths64 } from "clipper2-ts";
import type { Point } from "../geometry.ts";
import { ringOf, STEPS_PER_U, signedArea } from "./polygons.ts";

/** Polygons that come within twice this of each other have no seam between them. */
const HALF_SEAM_U = 0.001;

/** Keeps a corner sharp down to about a degree. */
const MITER_LIMIT = 100;

function offset(paths: Paths64, by: number): Paths64 {
  const clipper = new ClipperOffset(MITER_LIMIT);
  clipper.addPaths(paths, JoinType.Miter, EndType.Polygon);
  const result: Paths64 = [];
  clipper.execute(by * STEPS_PER_U, result);
  return result;
}

/**
 * The boundary of the union of some rings: those round it run from +x towards +z, and those round its holes the other way.
 * Growing them and shrinking the result closes seams. Clipper works in whole numbers, so every engine gets the same.
 */
export function unite(rings: readonly Point[][]): readonly Point[][] {
  if (rings.length === 1) return rings;
  const paths = rings.map((ring) =>
    ring.map(({ x, z }) => ({ x: Math.round(x * STEPS_PER_U), y: Math.round(z * STEPS_PER_U) })),
  );
  return offset(offset(paths, HALF_SEAM_U), -HALF_SEAM_U)
    .map((path) => {
      const ring = path.map(({ x, y }) => ({ x: x / STEPS_PER_U + 0, z: y / STEPS_PER_U + 0 }));
      return signedArea(ring) < 0 ? ringOf(ring).reverse() : ringOf(ring);
    })
    .filter((ring) => ring.length >= 3);
}
