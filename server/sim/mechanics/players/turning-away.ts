import { WORLD } from "../../../../shared/frames.ts";
import { findSpot, pointsBeside, roomFor } from "../../../../shared/spot.ts";
import type { Entity, Point } from "../../kernel/index.ts";
import { bodyInWorld, canPass, coastsOf, distance, whyNotBoard } from "../../kernel/index.ts";
import { Drownable } from "../sinking/index.ts";
import { groundNear } from "../walking/index.ts";
import { surroundingsOf } from "../walking/surroundings.ts";

/** The gaps between the body and the rim at which to look for a spot beside the deck. */
const BESIDE_U = [0.1, 1, 2];

function spotBeside(character: Entity, deck: Entity): Point | undefined {
  const { world, radius } = character;
  const swims = !character.has(Drownable) || character.hasTag("amphibious");
  const around = surroundingsOf(world);
  const fits = (spot: Point): boolean =>
    roomFor(around, { deck: WORLD, radius, swims: swims && !world.terrain.isLand(spot) })(spot);
  const gaps = BESIDE_U.map((gap) => radius + gap);
  return findSpot({
    among: pointsBeside(bodyInWorld(deck), gaps, character.position),
    needs: [fits, (spot) => canPass(character, WORLD, spot)],
  });
}

/** Ground on the nearest shore that no full deck covers. */
function spotAshore(character: Entity, deck: Entity): Point | undefined {
  const { world } = character;
  const { position } = deck;
  const isFree = (point: Point): boolean => {
    const under = world.platformAt(point);
    return under !== deck && !whyNotBoard(character, under);
  };
  const shore = coastsOf(world.terrain)
    .flat()
    .sort((a, b) => distance(a, position) - distance(b, position))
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
