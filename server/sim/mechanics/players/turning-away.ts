import type { Entity, Point } from "../../kernel/index.ts";
import { canPass, coastsOf, distance, whyNotBoard } from "../../kernel/index.ts";
import { Drownable } from "../sinking/index.ts";
import { canStand, groundNear, pointsBeside } from "../walking/index.ts";

/** How far beyond touching the rim it looks for a spot beside the deck. */
const BESIDE_U = [0.1, 1, 2];

function spotBeside(character: Entity, deck: Entity): Point | undefined {
  const { world, radius } = character;
  const swims = !character.has(Drownable) || character.hasTag("amphibious");
  const isOpenWater = (point: Point): boolean =>
    world.terrain.contains(point) && !world.terrain.isLand(point) && !world.platformAt(point);
  const gaps = BESIDE_U.map((gap) => radius + gap);
  for (const point of pointsBeside(deck, gaps, character.position)) {
    const fits = canStand(world, undefined, point, radius) || (swims && isOpenWater(point));
    if (fits && canPass(character, undefined, point)) return point;
  }
  return undefined;
}

/** Ground on the nearest shore that no full deck covers. */
function spotAshore(character: Entity, deck: Entity): Point | undefined {
  const { world } = character;
  const isFree = (point: Point): boolean => {
    const under = world.platformAt(point);
    return under !== deck && !whyNotBoard(character, under);
  };
  const shore = coastsOf(world.terrain)
    .flat()
    .sort((a, b) => distance(a, deck) - distance(b, deck))
    .find(isFree);
  return shore && [groundNear(character, shore), shore].find(isFree);
}

/**
 * Puts a character that a deck has no room for beside that deck or, if it would drown there, ashore. If full decks cover
 * every shore it stays, as it would only be sent back and forth.
 */
export function putOff(character: Entity, { deck }: { deck: Entity }): void {
  const spot = spotBeside(character, deck) ?? spotAshore(character, deck);
  if (spot) character.teleport(spot);
}
