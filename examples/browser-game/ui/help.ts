import type { Game } from "keelson/client";
import { hasSea } from "../scene/sea-textures.ts";
import { byId } from "./dom.ts";

/** What the player has about it: the sea, and the prefabs, tags and berths in view. */
function surroundings({ terrain, entities, inventory }: Game): Set<string> {
  const inView = [...entities.values()].flatMap(({ prefab, tags, fields: { supplies } }) => [
    supplies ? `berth:${supplies}` : prefab,
    ...tags,
  ]);
  return new Set([...inView, ...(hasSea(terrain) ? ["sea"] : []), ...(inventory.length > 0 ? ["item"] : [])]);
}

/** Opens the help. A part with `data-with` is shown only if the world has one of the things that it lists. */
export function showHelp(game: Game): void {
  const help = byId<HTMLDialogElement>("help");
  const present = surroundings(game);
  for (const part of help.querySelectorAll<HTMLElement>("[data-with]"))
    part.hidden = !part.dataset.with?.split(" ").some((name) => present.has(name));
  help.showModal();
}
