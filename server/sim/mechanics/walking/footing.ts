import { bearing, distance, length, type Point, polar, TAU } from "../../../../shared/geometry.ts";
import type { Entity } from "../../kernel/entity.ts";
import { canPass } from "../../kernel/obstacles.ts";
import { isPinned } from "../../kernel/occupancy.ts";
import type { World } from "../../kernel/world.ts";
import { surroundingsOf } from "./surroundings.ts";

const BEARINGS = 16;

/** Whether a body fits at a point in the frame of `deck`: inside the rim or well ashore, and clear of obstacles. */
export function canStand(world: World, deck: Entity | undefined, point: Point, radius: number): boolean {
  const around = surroundingsOf(world);
  // A walker that an edge has held rests exactly on the limit.
  const snug = radius - 1e-6;
  const onFooting = deck
    ? length(point.x, point.z) <= deck.radius + around.tuning.rimMargin - snug
    : world.terrain.isLand(point) &&
      !world.terrain.overlap(point, snug, "land") &&
      around.decksNear(point, snug).length === 0;
  return (
    onFooting &&
    around
      .obstaclesNear(deck, point, radius)
      .every((obstacle) => distance(obstacle, point) >= obstacle.radius + snug)
  );
}

/** The points at each of `reaches` from `centre`, nearest ring first, fanning out from `angle` to both sides. */
export function* rings(centre: Point, reaches: Iterable<number>, angle: number): Generator<Point> {
  for (const reach of reaches) {
    for (let turn = 0; turn < BEARINGS; turn++) {
      const side = turn % 2 === 0 ? -1 : 1;
      yield polar(centre, angle + (side * Math.ceil(turn / 2) * TAU) / BEARINGS, reach);
    }
  }
}

/** A spot in a character's own frame where it can stand and that it can get to, or undefined if there is none close by. */
export function findFooting(
  character: Entity,
  centre: Point,
  nearest: number,
  angle: number,
): Point | undefined {
  const { world, platform, radius } = character;
  const reaches = [0, 0.5, 1, 2].map((extra) => nearest + extra);
  for (const point of rings(centre, reaches, angle)) {
    if (canStand(world, platform, point, radius) && canPass(character, platform, point)) return point;
  }
  return undefined;
}

/** Moves a character out of an obstacle that has come to be where it stands. */
export function stepAside(character: Entity): void {
  const { world, platform, radius } = character;
  if (character.inLimbo || character.removed || character.hasTag("airborne")) return;
  if (character.occupying && isPinned(character.occupying)) return;
  const obstacle = surroundingsOf(world)
    .obstaclesNear(platform, character, radius)
    .find((each) => each !== character && distance(each, character) < each.radius + radius - 1e-6);
  const spot =
    obstacle && findFooting(character, obstacle, obstacle.radius + radius, bearing(obstacle, character));
  if (spot) character.moveTo(spot);
}
