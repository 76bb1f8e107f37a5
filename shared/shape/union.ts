import { ClipperOffset, EndType, JoinType, type Paths64 } from "clipper2-ts";
import type { Point } from "../geometry.ts";
import { type Part, ringOf, STEPS_PER_U, signedArea } from "./polygons.ts";
import { uniteRectangles } from "./rectangles.ts";

/** Polygons that come within twice this of each other have no seam between them. */
const HALF_SEAM_U = 0.001;

/** Keeps a corner sharp down to about a degree. */
const MITER_LIMIT = 100;

/** The two ways to unite may start a ring at different corners, which decides ties. A few polygons are quick to clip, and keep their ties. */
const MOST_ALWAYS_CLIPPED = 16;

function offset(paths: Paths64, by: number): Paths64 {
  const clipper = new ClipperOffset(MITER_LIMIT);
  clipper.addPaths(paths, JoinType.Miter, EndType.Polygon);
  const result: Paths64 = [];
  clipper.execute(by * STEPS_PER_U, result);
  return result;
}

/**
 * The boundary of the union of some polygons: rings round it run from +x towards +z, and those round its holes the other way.
 * It depends on them alone, and not on the edits that led to them, so a loaded world has the same.
 */
export function unite(parts: readonly Part[]): readonly Point[][] {
  const rectangles = parts.map(({ rectangle }) => rectangle);
  const areTiles = parts.length > MOST_ALWAYS_CLIPPED && rectangles.every((each) => each !== undefined);
  return (areTiles && uniteRectangles(rectangles, 4 * HALF_SEAM_U)) || clip(parts.map(({ ring }) => ring));
}

/** Growing the rings and shrinking the result closes seams. Clipper works in whole numbers, so every engine gets the same. */
export function clip(rings: readonly Point[][]): readonly Point[][] {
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
