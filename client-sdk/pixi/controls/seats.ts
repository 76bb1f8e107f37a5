import { distance, type Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import type { Socket } from "../../sockets.ts";

/** The places on a seat that the player could take, in the seat's own order. */
export function freePlaces(game: Game, seat: Entity): Socket[] {
  if (!seat.actions.has("sit") || game.me.hasTag("place_locked")) return [];
  return game.sockets(seat).filter(({ pose, holder }) => pose && !holder);
}

export const nearestPlace = (places: Socket[], point: Point): Socket | undefined =>
  places.toSorted((a, b) => distance(a, point) - distance(b, point))[0];

/** The first free place after the player's own, going round. */
export function nextPlace(game: Game, seat: Entity): Socket | undefined {
  const names = game.sockets(seat).map(({ name }) => name);
  const own = names.indexOf(game.me.fields.socket ?? "");
  const free = freePlaces(game, seat);
  return free.find(({ name }) => names.indexOf(name) > own) ?? free[0];
}
