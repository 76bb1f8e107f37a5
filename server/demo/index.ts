// The demo, which `keelson serve` runs when it has no config and no map. It is made of maps and built-in prefabs, and
// has no plugin, so its worlds open under any config.

import type { KeelsonOptions } from "../index.ts";
import { frostSound } from "./frost-sound.ts";
import { harbour } from "./harbour.ts";
import { harbourOf, SOUND_PATTERN, soundOf } from "./names.ts";

/** `mayOpen` says whether a client may open a world of some name. A harbour has no gate to where its crews could not follow. */
export function demo(mayOpen: (name: string) => boolean): Pick<KeelsonOptions, "map" | "worldTypes"> {
  return {
    map: ({ name, seed }) => harbour(seed, mayOpen(soundOf(name)) ? soundOf(name) : undefined),
    worldTypes: { [SOUND_PATTERN]: { map: ({ name }) => frostSound(harbourOf(name)) } },
  };
}
