import { z } from "zod";
import type { Point, Pose } from "../../../../shared/geometry.ts";
import type { Body } from "../../../../shared/shape/body.ts";
import { type Polygons, parsePolygons } from "../../../../shared/shape/polygons.ts";
import { Shape } from "../../../../shared/shape/shape.ts";
import type { Entity } from "../entities/entity.ts";

function shapeFor(entity: Entity, polygons: unknown): Shape {
  try {
    return Shape.of(polygons, entity.geometry);
  } catch (error) {
    throw new Error(`Bad shape for ${entity}: ${(error as Error).message}`);
  }
}

/**
 * Gives an entity a shape, which is the union of some polygons in its own frame. It works on any entity, at any time.
 *
 * The entity's `radius` becomes that of the enclosing circle, and setting `radius` afterwards scales the shape. Passing
 * undefined turns the entity into that circle.
 *
 * Either winding, a repeated closing point and collinear points are accepted. Points are rounded to 0.000001 u, and
 * polygons within 0.002 u of each other count as touching.
 *
 * A bad shape changes nothing, and the error says which polygon is at fault and why. A polygon must not cross or touch
 * itself, must have an area, and must have finite points within 32 u of the entity's centre. A shape may have
 * `MAX_SHAPE_POINTS` points, and polygons that cross may make an outline of twice as many corners.
 *
 * Only the polygons that the entity did not already have are checked. The outline is worked out from all of them each
 * time, so that a loaded world has exactly the same one. That is quickest if they are all rectangles with sides along
 * the axes.
 *
 * A boat that grows into a shore, an obstacle or a hull is moved to the nearest open water on its own side of any wall.
 * If there is none within 512 u, it has its old shape again by the next tick. Any other deck stays where it is.
 */
export function setShape(entity: Entity, polygons: Polygons | undefined): void {
  const shape = polygons === undefined ? undefined : shapeFor(entity, polygons);
  if (shape?.text !== entity.geometry?.text) entity.resize(entity.radius, shape);
}

/**
 * Returns an entity's polygons, or undefined if it is a circle. The list is frozen, and stays the same object until the
 * shape changes.
 */
export const shapeOf = (entity: Entity): Point[][] | undefined =>
  entity.geometry?.polygons as Point[][] | undefined;

/**
 * Makes a `Body` from polygons and a pose, to ask what they would touch there without making an entity. Throws as
 * `setShape` does.
 */
export function createBody(polygons: Polygons, pose: Pose): Body {
  const geometry = Shape.of(polygons);
  return { x: pose.x, z: pose.z, rotation: pose.rotation, radius: geometry.radius, geometry };
}

export function scaled(entity: Entity, shape: Shape, radius: number): Shape {
  if (radius === shape.radius) return shape;
  const scale = radius / shape.radius;
  return shapeFor(
    entity,
    shape.polygons.map((polygon) => polygon.map(({ x, z }) => ({ x: x * scale, z: z * scale }))),
  );
}

/**
 * Validates a shape written as text, for use as a prefab's property. `shapeText.parse(text)` returns the polygons.
 *
 * The text has a space between points and a semicolon between polygons, as in "0,0 4,0 4,2;0,0 0,4 -2,4".
 */
export const shapeText: z.ZodType<Polygons, string> = z.string().transform((text, context) => {
  try {
    return Shape.of(parsePolygons(text)).polygons;
  } catch (error) {
    context.addIssue((error as Error).message);
    return z.NEVER;
  }
});
