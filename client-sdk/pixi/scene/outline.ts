import { TAU } from "../../../shared/geometry.ts";
import { type Body, bodyAt } from "../../../shared/shape/body.ts";
import type { Entity, Replica } from "../../entity.ts";
import type { Game } from "../../game.ts";

/** Things with no body of their own are drawn this large. */
const LEAST_RADIUS_U = 0.4;

/** The left, top, width and height of an entity's shape or circle, in its own frame. */
export function boxOf({ outline, radius }: Entity): [number, number, number, number] {
  const reach = Math.max(LEAST_RADIUS_U, radius);
  if (!outline) return [-reach, -reach, 2 * reach, 2 * reach];
  const corners = outline.flat();
  const [xs, zs] = [corners.map(({ x }) => x), corners.map(({ z }) => z)];
  const [left, top] = [Math.min(...xs), Math.min(...zs)];
  return [left, top, Math.max(...xs) - left, Math.max(...zs) - top];
}

export function pathOf({ outline, radius }: Entity): Path2D {
  const path = new Path2D(
    outline?.map((ring) => `M${ring.map(({ x, z }) => `${x} ${z}`).join("L")}Z`).join(""),
  );
  if (!outline) path.arc(0, 0, Math.max(LEAST_RADIUS_U, radius), 0, TAU);
  return path;
}

/** An entity's shape or circle where it is drawn in this frame. */
export function drawnBody(game: Game, entity: Entity): Body {
  const pose = game.pose(entity);
  return bodyAt(entity as Replica, pose, pose.rotation);
}
