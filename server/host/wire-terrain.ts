import { packingTerrain } from "../../shared/packed-terrain.ts";
import type { Terrain } from "../../shared/terrain.ts";
import type { Sliced } from "../sim/slices.ts";

/** The state's `terrain` in both its forms. If packing would not shorten it, `packed` is the plain form too. */
export interface WireTerrain {
  readonly plain: string;
  packed: string;
}

interface Entry extends WireTerrain {
  /** The packing that is still to do. Any world that is opening on this terrain continues it. */
  packing: Sliced<string> | undefined;
}

/** Worlds of one map each have a `Terrain` of their own, and share an entry for as long as any of them holds it. */
const byTerrain = new WeakMap<Terrain, Entry>();
let entries: WeakRef<Entry>[] = [];

function entryOf(terrain: Terrain): Entry {
  const plain = JSON.stringify(terrain.data);
  entries = entries.filter((each) => each.deref());
  const known = entries.find((each) => each.deref()?.plain === plain)?.deref();
  const entry = known ?? { plain, packed: plain, packing: packingTerrain(terrain) };
  if (!known) entries.push(new WeakRef(entry));
  byTerrain.set(terrain, entry);
  return entry;
}

/** Packs a terrain, unless an equal one has been packed already. */
export function* preparingTerrain(terrain: Terrain): Sliced<WireTerrain> {
  const entry = byTerrain.get(terrain) ?? entryOf(terrain);
  while (entry.packing) {
    const { done, value } = entry.packing.next();
    if (!done) yield;
    else {
      entry.packing = undefined;
      if (value.length < entry.plain.length) entry.packed = value;
    }
  }
  return entry;
}
