// Why something cannot be used just now, as far as the client can see.
import type { Reason } from "../../../shared/actions.ts";
import { distance, polar, TAU } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";

/** How many spots round a pool are tried for room. */
const POOL_SPOTS = 72;

const occupantsOf = (game: Game, host: Entity): Entity[] =>
  [...game.entities.values()].filter(({ fields }) => fields.host === host.id);

/** Why a thing offers nothing to a click, if that shows. A click on an occupant counts as one on its place. */
export function whyIdle(game: Game, clicked: Entity): Reason | undefined {
  const thing = game.entities.get(clicked.fields.host ?? 0) ?? clicked;
  if (thing.id === game.me.fields.host || thing.hasTag("walkableplatform")) return undefined;
  if (thing.hasTag("burnt")) return "burnt";
  const { winchMotion = "still" } = thing.fields;
  const isMoving = thing.hasTag("anchor_transitioning") || thing.hasTag("sail_transitioning");
  if (isMoving || winchMotion !== "still") return "in_transit";
  const [occupant] = occupantsOf(game, thing);
  if (!occupant || thing.actions.has("sit") || thing.actions.has("bathe")) return undefined;
  return occupant.fields.occupying === "pool" ? "NOSPACE" : "occupied";
}

/** Whether a pool has a free spot on any side. The server only tries the side that the player comes from. */
export function hasRoomToBathe(game: Game, pool: Entity): boolean {
  const bathers = occupantsOf(game, pool);
  const centre = pool.position;
  // Bathers sit on a ring, which a game may have made smaller or larger than the pool's body.
  const settled = bathers.find((bather) => !bather.hasTag("leaping"));
  const ring = settled ? distance(settled.position, centre) : pool.radius - game.me.radius;
  const spots = Array.from({ length: POOL_SPOTS }, (_, at) => polar(centre, (TAU * at) / POOL_SPOTS, ring));
  const isFree = spots.some((spot) =>
    bathers.every((bather) => distance(bather.position, spot) >= bather.radius + game.me.radius),
  );
  return isFree && pool.actions.has("bathe");
}
