import { isClear, obstaclesFor } from "../../../../shared/obstacles.ts";
import type { Entity, Point, World } from "../../kernel/index.ts";
import {
  type Body,
  bearing,
  besideEdge,
  bodyAt,
  canPass,
  clamp,
  gapTo,
  isPinned,
  MAX_COORDINATE_U,
  nearestShores,
  ORIGIN,
  polar,
  raycast,
  TAU,
  toWorld,
} from "../../kernel/index.ts";
import { surroundingsOf } from "./surroundings.ts";

const BEARINGS = 16;
const STEPS_U = [2, 3, 4, 5];
const ELBOW_ROOM_U = 1.5;

/** The nearest point that a world can hold. */
export const withinLimits = ({ x, z }: Point): Point => ({
  x: clamp(x, -MAX_COORDINATE_U, MAX_COORDINATE_U),
  z: clamp(z, -MAX_COORDINATE_U, MAX_COORDINATE_U),
});

/** Whether a body fits at a point in the frame of `deck`: inside the rim or well ashore, and clear of obstacles. */
export function canStand(world: World, deck: Entity | undefined, point: Point, radius: number): boolean {
  const around = surroundingsOf(world);
  // A walker that an edge has held rests exactly on the limit.
  const snug = radius - 1e-6;
  const onFooting = deck
    ? gapTo(bodyAt(deck, ORIGIN), point) <= around.tuning.rimMargin - snug
    : world.terrain.isLand(point) &&
      !world.terrain.overlap(point, snug, "land") &&
      around.decksNear(point, snug).length === 0;
  return onFooting && isClear(obstaclesFor(around, deck, point, radius), point, radius);
}

/** The points at each of `reaches` from `centre`, nearest ring first, fanning out from `angle` to both sides. */
export function* pointsAround(centre: Point, reaches: Iterable<number>, angle: number): Generator<Point> {
  for (const reach of reaches) {
    for (let turn = 0; turn < BEARINGS; turn++) {
      const side = turn % 2 === 0 ? -1 : 1;
      yield polar(centre, angle + (side * Math.ceil(turn / 2) * TAU) / BEARINGS, reach);
    }
  }
}

/** The points at each of `gaps` outside a body's outline, nearest gap first, starting from the part nearest to `from`. */
export function* pointsBeside(body: Body, gaps: Iterable<number>, from: Point): Generator<Point> {
  for (const gap of gaps) {
    yield besideEdge(body, from, gap);
    for (const point of pointsAround(body, [body.radius + gap], bearing(body, from)))
      yield besideEdge(body, point, gap);
  }
}

function firstFooting(character: Entity, points: Iterable<Point>): Point | undefined {
  const { world, platform, radius } = character;
  for (const point of points)
    if (canStand(world, platform, point, radius) && canPass(character, platform, point)) return point;
  return undefined;
}

const furtherThan = (nearest: number): number[] => [0, 0.5, 1, 2].map((extra) => nearest + extra);

/** A spot in a character's own frame where it can stand and that it can get to, or undefined if there is none close by. */
export function findFooting(
  character: Entity,
  centre: Point,
  nearest: number,
  angle: number,
): Point | undefined {
  return firstFooting(character, pointsAround(centre, furtherThan(nearest), angle));
}

/** One who is wedged among obstacles may leave by a gap that is too narrow for it, but through none of them. */
function canSqueezeTo(character: Entity, point: Point): boolean {
  const { world, platform, position, radius } = character;
  const isInTheWay = (each: Entity): boolean => each !== character && each.hasTag("solid");
  return (
    canStand(world, platform, point, radius) &&
    !raycast(world, withinLimits(position), withinLimits(toWorld(platform, point)), isInTheWay)
  );
}

/** Moves a character out of an obstacle that has come to be where it stands. */
export function stepAside(character: Entity): void {
  const { world, platform, radius } = character;
  if (character.inLimbo || character.removed || character.hasTag("airborne")) return;
  if (character.occupying && isPinned(character.occupying)) return;
  const beside = obstaclesFor(surroundingsOf(world), platform, character, radius)
    .filter((each) => each !== character && !isClear([each], character, radius))
    .flatMap((obstacle) => [...pointsBeside(obstacle, furtherThan(radius), character)]);
  const spot = firstFooting(character, beside) ?? beside.find((point) => canSqueezeTo(character, point));
  if (spot) character.moveTo(spot);
}

/** Ground at one of `reaches` from a world point, clear of other players if it can be. With none, the point itself. */
export function groundNear(character: Entity, point: Point, reaches: readonly number[] = STEPS_U): Point {
  const { world } = character;
  let crowded: Point | undefined;
  for (const spot of pointsAround(point, reaches, world.random.between(0, TAU))) {
    if (!canStand(world, undefined, spot, character.radius)) continue;
    const others = world.space.others.near(spot, ELBOW_ROOM_U);
    if (!others.some((other) => other !== character && other.hasTag("player"))) return spot;
    crowded ??= spot;
  }
  return crowded ?? point;
}

/** Ground for a character on the shore that is nearest to a world point. */
export function shoreNear(character: Entity, { x, z }: Point, reaches: readonly number[] = STEPS_U): Point {
  return groundNear(character, nearestShores(character.world.terrain, { x, z })[0] ?? { x, z }, reaches);
}
