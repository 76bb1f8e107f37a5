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
 * Gives an entity a shape: the union of some polygons in its own frame, each of either winding. Its `radius` becomes that
 * of the enclosing circle, and undefined makes it that circle. Throws, saying which polygon and why, and changes nothing,
 * if one crosses itself, has no area, is not finite or reaches past 32 u, or if there are over `MAX_SHAPE_POINTS` points.
 */
export function setShape(entity: Entity, polygons: Polygons | undefined): void {
  const shape = polygons === undefined ? undefined : shapeFor(entity, polygons);
  if (shape?.text !== entity.geometry?.text) entity.resize(entity.radius, shape);
}

/**
 * An entity's polygons, rounded to a millionth of a unit, or undefined for a circle. They are frozen, and the same list
 * until its shape changes.
 */
export const shapeOf = (entity: Entity): Point[][] | undefined =>
  entity.geometry?.polygons as Point[][] | undefined;

/** A body of some polygons at a pose, to ask what they would touch there. Throws as `setShape` does. */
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

/** The schema of a prefab's property that is a shape as text, such as "-6,-2 6,-2 6,2 -6,2". It gives the polygons. */
export const shapeText: z.ZodType<Polygons, string> = z.string().transform((text, context) => {
  try {
    return Shape.of(parsePolygons(text)).polygons;
  } catch (error) {
    context.addIssue((error as Error).message);
    return z.NEVER;
  }
});
