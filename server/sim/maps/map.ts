import type { Point } from "../../../shared/geometry.ts";
import type { TerrainData } from "../../../shared/terrain.ts";

/** Something that a map puts in a new world. */
export interface MapObject extends Point {
  /** The name of its prefab. `createWorld` throws if there is no such prefab. */
  prefab: string;
  /** Radians from +x towards +z. */
  rotation?: number;
  /** The prefab's properties, such as a raft's `capacity`. */
  properties?: Record<string, unknown>;
}

/** Makes the map of each new world, from that world's name and seed. A server also calls it at start-up, as a trial. */
export type MapMaker = (world: { name: string; seed: number }) => WorldMap;

/** What a new world is made from. A save holds all that it needs of this, so the map may change later. */
export interface WorldMap {
  /** The land and water. `createWorld` throws if there is no land. */
  terrain: TerrainData;
  /** Where new players appear. With none, they appear on the land nearest the middle of the map. */
  spawnPoints: Point[];
  /** What to spawn. Platforms go first, so what lies over one starts aboard. */
  objects: MapObject[];
}
