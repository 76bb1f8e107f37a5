import type { Game, Point } from "keelson/client";
import { ifAllowed } from "../identity.ts";
import { distance } from "../maths.ts";

/** Well within the default view radius. */
const IN_VIEW_U = 32;

/**
 * Returns what gives the place of the player's harbour, which is the nearest berth of a boat when one is first seen.
 * A far berth is out of view, so the tab remembers the place, through a reload too.
 */
export function harbourOf(game: Game): () => Point | undefined {
  const key = `keelson.harbour ${location.pathname} ${game.world}`;
  let harbour: Point | undefined = ifAllowed(
    () => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined,
  );
  return () => {
    if (harbour && distance(harbour, game.me.position) > IN_VIEW_U) return harbour;
    const inView = [...game.entities.values()];
    // The world may have been made again from another map, so a harbour that is near must still have its berth.
    if (inView.some(({ fields, position }) => harbour && fields.supplies && distance(position, harbour) < 1))
      return harbour;
    const boats = new Set(inView.filter((each) => each.hasTag("boat")).map(({ prefab }) => prefab));
    [harbour] = inView
      .filter(({ fields }) => boats.has(fields.supplies ?? ""))
      .map(({ position }) => position)
      .sort((a, b) => distance(a, game.me.position) - distance(b, game.me.position));
    ifAllowed(() => sessionStorage.setItem(key, JSON.stringify(harbour ?? null)));
    return harbour;
  };
}
