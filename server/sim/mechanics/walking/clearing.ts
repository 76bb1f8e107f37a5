import { isClear } from "../../../../shared/obstacles.ts";
import { bodyIn } from "../../../../shared/shape/body.ts";
import { outsideOf, sweep } from "../../../../shared/shape/sweep.ts";
import { onSideOf, type SpotTest, wallsFor } from "../../../../shared/spot.ts";
import type { Body, Entity, Polygons } from "../../kernel/index.ts";
import { askToLeave, bodyInWorld, createBody, shapeOf, trackPrevious } from "../../kernel/index.ts";
import { putClear } from "./footing.ts";
import { clearLater, isOverlapped } from "./overlap.ts";
import { entitiesAround, surroundingsOf } from "./surroundings.ts";
import { Walker } from "./walker.ts";

// A character that an obstacle overlaps is put clear by the end of the tick, whichever of the two has changed.

/** Decks this near an obstacle are searched too, since a character at a rim reaches a little beyond it. */
const OVERHANG_U = 2;

/** The walls that stood round a character before an obstacle came upon it still hold it, even if that obstacle touches them. */
const withinItsWalls = (character: Entity): SpotTest[] => [
  onSideOf(character, wallsFor(surroundingsOf(character.world), character.platform)),
];

/**
 * Moves an overlapped character clear now, or notes that there is no room. A bather gets out of its pool. A character
 * that was put down inside walls that touch has no side of its own, so it leaves them as if they were one wall.
 */
export function clearNow(
  character: Entity,
  hasSide = character.get(Walker).wedged,
  prefers?: SpotTest,
): void {
  let wedged = isOverlapped(character);
  if (wedged) {
    if (character.occupying?.spot) askToLeave(character);
    else putClear(character, hasSide ? withinItsWalls(character) : [], prefers);
    wedged = isOverlapped(character);
  }
  if (character.find(Walker)?.wedged === !wedged) character.edit(Walker).wedged = wedged;
}

/** The characters, in any frame, that an obstacle's outline overlaps. By rising id. */
function charactersUnder(obstacle: Entity): Entity[] {
  if (obstacle.inLimbo || obstacle.removed) return [];
  const body = bodyInWorld(obstacle);
  return entitiesAround(obstacle.world, body, body.radius + OVERHANG_U, "character").filter(
    (each) => each.has(Walker) && !isClear([body], each.position, each.radius),
  );
}

const previousShape = trackPrevious<Polygons | number>();

/** An obstacle with the size that it had when this was last asked, or undefined if it still has that size. */
function formerBody(obstacle: Entity): Body | undefined {
  const shape = shapeOf(obstacle) ?? obstacle.radius;
  const former = previousShape(obstacle, shape);
  if (former === shape) return undefined;
  const { x, z, rotation } = obstacle;
  return typeof former === "number" ? { x, z, rotation, radius: former } : createBody(former, obstacle);
}

/** Pushes aside those whom an obstacle overlaps. If it has grown past someone's centre, they keep to their side of its `former` outline. */
export function clearWayFor(obstacle: Entity, former = formerBody(obstacle)): void {
  for (const character of charactersUnder(obstacle)) {
    const barriers = former && [outsideOf(bodyIn(former, obstacle.platform, character.platform))];
    // A leap goes on from where the leaper is put, so it does not come out on the far side.
    if (character.hasTag("leaping")) putClear(character, withinItsWalls(character));
    else if (character.has(Walker))
      clearNow(character, true, barriers && ((spot) => !sweep(barriers, character, spot)));
  }
}

/** Call when an obstacle has settled, which it does at once when it is resized. */
export function clearIfResized(obstacle: Entity): void {
  const former = formerBody(obstacle);
  if (former) clearWayFor(obstacle, former);
}

/** Call when an entity has become an obstacle, or an obstacle has changed frames. */
export function noteObstacle(obstacle: Entity): void {
  // The first call records its size, so that the next change is noticed.
  formerBody(obstacle);
  for (const character of charactersUnder(obstacle)) clearLater(character);
}

/** Call for entities that were not spawned, but loaded or brought from another world. */
export function noteSizes(entities: Iterable<Entity>): void {
  for (const entity of entities) if (entity.hasTag("solid")) formerBody(entity);
}
