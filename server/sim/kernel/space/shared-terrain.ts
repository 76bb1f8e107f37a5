import { Terrain, type TerrainData } from "../../../../shared/terrain.ts";

const inUse = new Map<string, WeakRef<Terrain>>();

const collected = new FinalizationRegistry<string>((key) => {
  if (!inUse.get(key)?.deref()) inUse.delete(key);
});

/** The one terrain of all worlds that have this data. A large one takes megabytes, with its coasts, and never changes. */
export function sharedTerrain(data: TerrainData): Terrain {
  const key = JSON.stringify(data);
  let terrain = inUse.get(key)?.deref();
  if (!terrain) {
    terrain = new Terrain(data);
    inUse.set(key, new WeakRef(terrain));
    collected.register(terrain, key);
  }
  return terrain;
}
