import { bearing, canPass, type Entity, type Point, whyNotBoard } from "../../kernel/index.ts";
import { Drownable } from "../sinking/index.ts";
import { canStand, pointsAround, shoreNear } from "../walking/index.ts";

/** How far beyond touching the rim it looks for a spot beside the deck. */
const BESIDE_U = [0.1, 1, 2];

function spotBeside(character: Entity, deck: Entity): Point | undefined {
  const { world, radius } = character;
  const swims = !character.has(Drownable) || character.hasTag("amphibious");
  const isOpenWater = (point: Point): boolean =>
    world.terrain.contains(point) && !world.terrain.isLand(point) && !world.platformAt(point);
  const reaches = BESIDE_U.map((gap) => deck.radius + radius + gap);
  for (const point of pointsAround(deck, reaches, bearing(deck, character.position))) {
    const fits = canStand(world, undefined, point, radius) || (swims && isOpenWater(point));
    if (fits && canPass(character, undefined, point)) return point;
  }
  return undefined;
}

/** Puts a character that a deck has no room for beside that deck or, if it would drown there, on the nearest shore. */
export function putOff(character: Entity, { deck }: { deck: Entity }): void {
  const { world } = character;
  const spot = spotBeside(character, deck) ?? shoreNear(character, deck);
  // Full decks may cover the shore itself. The character then stays, as it would only be sent back and forth.
  const under = world.platformAt(spot);
  if (under !== deck && !whyNotBoard(character, under)) character.teleport(spot);
}
