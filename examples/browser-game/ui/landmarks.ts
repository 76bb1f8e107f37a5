import type { Entity, Game, Point } from "keelson/client";
import { ifAllowed } from "../identity.ts";
import { distance } from "../maths.ts";
import { isGate } from "../worlds.ts";

/** Well within the default view radius. */
const IN_VIEW_U = 32;

/** Gives a place in the world that the player is in, or undefined if it has not been seen. */
export type Landmark = () => Point | undefined;

/**
 * The place of the nearest of the `candidates` when one is first seen. A far one is out of view, so the tab remembers
 * the place for each world, through a reload too.
 */
function landmark(game: Game, name: string, candidates: (inView: Entity[]) => Entity[]): Landmark {
  let known: { key: string; place: Point | undefined } | undefined;
  return () => {
    const key = `keelson.${name} ${location.pathname} ${game.world}`;
    if (known?.key !== key)
      known = { key, place: ifAllowed(() => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined) };
    const { place } = known;
    const here = game.me.position;
    if (place && distance(place, here) > IN_VIEW_U) return place;
    const seen = candidates([...game.entities.values()]).map(({ position }) => position);
    // The world may have been made again from another map, so a landmark that is near must still be there.
    if (place && seen.some((each) => distance(each, place) < 1)) return place;
    const [nearest] = seen.sort((a, b) => distance(a, here) - distance(b, here));
    if (nearest !== place) ifAllowed(() => sessionStorage.setItem(key, JSON.stringify(nearest ?? null)));
    known.place = nearest;
    return nearest;
  };
}

/** A berth still counts once its boat has sailed out of view, so the kinds of boat that have been seen are kept. */
export function harbourOf(game: Game): Landmark {
  const boats = new Set<string>();
  return landmark(game, "harbour", (inView) => {
    for (const each of inView) if (each.hasTag("boat")) boats.add(each.prefab);
    return inView.filter(({ fields }) => boats.has(fields.supplies ?? ""));
  });
}

export const gateOf = (game: Game): Landmark => landmark(game, "gate", (inView) => inView.filter(isGate));
