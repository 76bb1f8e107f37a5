import { isClear, obstaclesFor } from "../../../../shared/obstacles.ts";
import { type Body, type Entity, isPinned } from "../../kernel/index.ts";
import { isWall, Solid } from "../platforms/index.ts";
import { surroundingsOf } from "./surroundings.ts";

/**
 * Whether a character is overlapped by obstacles that it should get clear of. A leap or a hop is left to finish, and a
 * seat may lie under a table. A spot that can be interrupted, such as a bather's, must be clear of all but its host.
 */
export function isOverlapped(character: Entity, obstacles = obstaclesAt(character)): boolean {
  const { occupying: place, radius } = character;
  if (isClear(obstacles, character, radius) || character.removed || character.inLimbo) return false;
  if (character.hasTag("airborne") || character.hasTag("leaping")) return false;
  const host = place && isPinned(place) ? place.host : undefined;
  if (host && !(place?.spot && place.kind.interruptible)) return false;
  const others = obstacles.filter((each) => each !== character && each !== host);
  return !isClear(others, character, radius);
}

const obstaclesAt = (character: Entity): readonly Body[] =>
  obstaclesFor(surroundingsOf(character.world), character.platform, character, character.radius);

/** Has an overlapped character put clear when things settle. Until then, a game may still be arranging the scene. */
export function clearLater(character: Entity, obstacles?: readonly Body[]): void {
  if (isOverlapped(character, obstacles)) character.world.unsettle(character);
}

/**
 * The obstacles near a character that a running world never leaves on top of it, so that a load may clear them and still
 * go on as the saved world would have. The walls of other frames are left out, and so is what has yet to settle.
 */
export function settledObstaclesAt(character: Entity): Entity[] {
  const { world, platform, radius } = character;
  const near = surroundingsOf(world).obstaclesNear(platform, character, radius) as readonly Entity[];
  return near.filter((each) => !each.unsettled && (each.has(Solid) || isWall(each)));
}
