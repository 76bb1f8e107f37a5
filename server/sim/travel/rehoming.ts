import { convertPoint, WORLD } from "../../../shared/frames.ts";
import { bodyInWorld, type Entity, nearestShores, type Point, stow, unstow } from "../kernel/index.ts";
import { give, Item } from "../mechanics/items/index.ts";
import { isAtSea, spareFromRot } from "../mechanics/items/item.ts";
import { Player } from "../mechanics/players/player.ts";
import { returnPoint } from "../mechanics/players/returning.ts";
import { keepOnDeck } from "../mechanics/walking/footing.ts";
import { groundNear, shoreNear } from "../mechanics/walking/index.ts";
import { waterNear } from "./landing-spot.ts";

// New homes for what would otherwise be lost with something else.

/** How far inside a deck's rim an item is put down. */
const RIM_MARGIN_U = 0.25;

/** An item that is put down here was not dropped by anyone, so it is no litter. */
function setDown(entity: Entity, point: Point): void {
  if (entity.inLimbo) unstow(entity, point);
  else entity.teleport(point);
  spareFromRot(entity);
}

/** Puts entities on the shore that is nearest to the first of them. A boat goes in the water beside it. */
export function putAshore(entities: readonly Entity[]): void {
  const [first] = entities;
  if (!first) return;
  const { world, position } = first;
  const shore = nearestShores(world.terrain, position)[0] ?? position;
  for (const entity of entities) {
    if (entity.removed) continue;
    const afloat = entity.hasTag("walkableplatform") && waterNear(world, bodyInWorld(entity), shore);
    setDown(entity, afloat || groundNear(entity, shore));
  }
}

/** A world point at a player's feet, or where it will come back, that is not in the sea. */
function pointBeside(player: Entity): Point {
  const { world, platform: deck } = player;
  const away = player.find(Player)?.away;
  if (away) return returnPoint(player, away);
  if (deck) return convertPoint(keepOnDeck(deck, player, RIM_MARGIN_U), deck, WORLD);
  return isAtSea(player) || !world.terrain.contains(player) ? shoreNear(player, player) : player.position;
}

/** Has a traveller take the place of the character that its account already had in this world, and all that one carried. */
export function takePlaceOf(traveller: Entity, previous: Entity): void {
  traveller.emit("keelson:traveller_merging", { previous });
  // A listener that has removed the traveller has chosen to keep the other.
  if (traveller.removed) return;
  for (const held of previous.held) {
    if (held.holder !== previous) continue;
    const isKept = held.has(Item) ? give(traveller, held) : !stow(held, traveller);
    if (!isKept) setDown(held, pointBeside(traveller));
  }
  traveller.world.remove(previous);
}
