import { clampToWorld } from "../../../../shared/limits.ts";
import { bodyAt, keepInside } from "../../../../shared/shape/body.ts";
import {
  findSpot,
  furtherThan,
  pointsAround,
  pointsBeside,
  roomFor,
  type SpotTest,
  spotClearOf,
} from "../../../../shared/spot.ts";
import type { Entity, Point, World } from "../../kernel/index.ts";
import { canPass, isPinned, nearestShores, ORIGIN, TAU } from "../../kernel/index.ts";
import { surroundingsOf } from "./surroundings.ts";

export { pointsAround, pointsBeside };

const STEPS_U = [2, 3, 4, 5];
const ELBOW_ROOM_U = 1.5;

/** Brings a point in a deck's frame inside that deck's rim, by at least `margin`. */
export const keepOnDeck = (deck: Entity, point: Point, margin: number): Point =>
  keepInside(bodyAt(deck, ORIGIN), point, margin);

/**
 * Says whether a circle of `radius` fits at a point: inside the deck's rim or well ashore, and clear of obstacles. The
 * point is in the frame of `deck`, or in the world's frame if `deck` is undefined.
 */
export function canStand(world: World, deck: Entity | undefined, point: Point, radius: number): boolean {
  return roomFor(surroundingsOf(world), { deck, radius })(point);
}

/**
 * Finds a spot near `centre` that a character can reach and stand on, or returns undefined if there is none close by.
 *
 * The search starts `nearest` u from `centre`, in the direction of `angle`. Both points and the angle are in the
 * character's own frame.
 */
export function findFooting(
  character: Entity,
  centre: Point,
  nearest: number,
  angle: number,
): Point | undefined {
  const { world, platform: deck, radius } = character;
  return findSpot({
    among: pointsAround(centre, furtherThan(nearest), angle),
    needs: [roomFor(surroundingsOf(world), { deck, radius }), (spot) => canPass(character, deck, spot)],
  });
}

/**
 * Where a character that overlaps an obstacle can stand, in its own frame and on its own side. It squeezes through a gap
 * that is too narrow for it only if it must. Undefined if it overlaps nothing, or has no room that meets the `needs`.
 */
export function spotAside(character: Entity, needs: readonly SpotTest[] = []): Point | undefined {
  const { world, platform: deck, radius } = character;
  const stance = { deck, radius, swims: !deck && !world.terrain.isLand(character) };
  const prefers: SpotTest = (spot) => canPass(character, deck, spot);
  const spot = spotClearOf(surroundingsOf(world), stance, character, { needs, prefers });
  return spot && clampToWorld(spot);
}

/** Moves a character out of the obstacles that overlap it, to a spot that meets the `needs`, and passes `prefers` if any does. */
export function putClear(character: Entity, needs: readonly SpotTest[] = [], prefers?: SpotTest): void {
  if (character.inLimbo || character.removed || character.hasTag("airborne")) return;
  if (character.occupying && isPinned(character.occupying)) return;
  const spot = (prefers && spotAside(character, [...needs, prefers])) ?? spotAside(character, needs);
  if (spot) character.moveTo(spot);
}

/** Moves a character out of any obstacles that overlap it, to a spot on its own side of them. */
export function stepAside(character: Entity): void {
  putClear(character);
}

/**
 * Finds ground for a character near a world point, away from other players if possible. `reaches` lists the distances
 * from the point to try. Returns the point itself if there is no room at any of them.
 */
export function groundNear(character: Entity, point: Point, reaches: readonly number[] = STEPS_U): Point {
  const { world, radius } = character;
  const isOtherPlayer = (other: Entity): boolean => other !== character && other.hasTag("player");
  const ground = findSpot({
    among: pointsAround(point, reaches, world.random.between(0, TAU)),
    needs: [roomFor(surroundingsOf(world), { deck: undefined, radius })],
    prefers: (spot) => !world.space.others.near(spot, ELBOW_ROOM_U).some(isOtherPlayer),
  });
  return ground ?? point;
}

/** Finds ground for a character on the shore that is nearest to a world point. `reaches` is as for `groundNear`. */
export function shoreNear(character: Entity, { x, z }: Point, reaches: readonly number[] = STEPS_U): Point {
  return groundNear(character, nearestShores(character.world.terrain, { x, z })[0] ?? { x, z }, reaches);
}
