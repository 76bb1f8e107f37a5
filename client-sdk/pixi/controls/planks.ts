import { toLocal, toWorld } from "../../../shared/frames.ts";
import { clamp, distance, type Point, type Pose } from "../../../shared/geometry.ts";
import { nameInGame } from "../../../shared/names.ts";
import { gapTo } from "../../../shared/shape/body.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import { drawnBody } from "../scene/outline.ts";

/** The side of a plank. They lie on a grid of it, in their raft's frame. */
export const PLANK_U = 2;

/** What a built-in prefab is called in this game, which may have one of its own under the plain name. */
export const builtInPrefab = ({ tuning }: Game, name: string): string =>
  nameInGame(tuning.keptNames ?? [], "prefab", name);

export const isPlankRaft = (game: Game, entity: Entity): boolean =>
  entity.prefab === builtInPrefab(game, "keelson:plank_raft");

/** A square of a raft's grid, as drawn. */
export interface Square extends Pose {
  raft: Entity;
}

const middle = (along: number): number => (Math.floor(along / PLANK_U) + 0.5) * PLANK_U;

/** The centre of the square that a point is in, both in the raft's frame. */
export const middleOf = ({ x, z }: Point): Point => ({ x: middle(x), z: middle(z) });

export function squareAt(game: Game, raft: Entity, point: Point): Square {
  const pose = game.pose(raft);
  return { ...toWorld(pose, middleOf(toLocal(pose, point))), rotation: pose.rotation, raft };
}

/** The part of a square that is nearest to a point, so that a click anywhere in it is in reach if any of it is. */
export function nearSideOf(square: Square, from: Point): Point {
  const { x, z } = toLocal(square, from);
  const inside = (along: number): number => clamp(along, -0.45 * PLANK_U, 0.45 * PLANK_U);
  return toWorld(square, { x: inside(x), z: inside(z) });
}

/** The square at a point, if it is open water beside a raft's plank. The player's own raft comes first. */
export function openSquareAt(game: Game, point: Point): Square | undefined {
  for (const raft of [game.me.platform ?? game.me, ...game.entities.values()]) {
    if (!isPlankRaft(game, raft) || distance(game.pose(raft), point) > raft.radius + 2 * PLANK_U) continue;
    const square = squareAt(game, raft, point);
    // One that touches only at a corner is further off.
    const gap = gapTo(drawnBody(game, raft), square);
    if (gap > 0 && gap < 0.6 * PLANK_U) return square;
  }
  return undefined;
}
