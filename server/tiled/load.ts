import { InputError, quote, within } from "../config/problems.ts";
import { validate } from "../config/validate.ts";
import type { WorldMap } from "../sim/maps/map.ts";
import { type LoadedArt, readArt } from "./art.ts";
import type { Catalogue } from "./catalogue.ts";
import { extentOfMap, holds } from "./extent.ts";
import { TiledFiles } from "./files.ts";
import { mapSchema } from "./format.ts";
import { flattenLayers } from "./layers.ts";
import { checkSize } from "./limits.ts";
import { looseName } from "./names.ts";
import { type Placement, placeObjects, SPAWN_CLASSES } from "./objects.ts";
import { paintWalls } from "./painted-walls.ts";
import { objectReader } from "./templates.ts";
import { paintTerrain } from "./terrain.ts";
import { TileShapes } from "./tile-shapes.ts";
import { Tilesets } from "./tilesets.ts";
import { Warnings } from "./warnings.ts";

export type { Catalogue };

export interface LoadedMap {
  map: WorldMap;
  /** In tiles. */
  width: number;
  height: number;
  landTiles: number;
  /** All objects in the file's object layers, whether or not they were placed. */
  objects: number;
  /** The spawn points and prefabs of `map`, each with the words that name it in a message. */
  placed: Placement[];
  warnings: string[];
}

/** Art is keyed by a map's terrain, which copies of the map share. The map itself must stay plain data, since it is recorded. */
const artReaders = new WeakMap<WorldMap["terrain"], () => LoadedArt | undefined>();

/** How a map from `loadTiledMap` looks. Undefined for any other map, and for one with no images. */
export const artOf = ({ terrain }: WorldMap): LoadedArt | undefined => artReaders.get(terrain)?.();

/** Loads a map that the Tiled editor saved. What cannot be loaded throws one line, "path: cause". */
export function loadTiledMap(path: string, catalogue: Catalogue): LoadedMap {
  const files = new TiledFiles();
  return files.read(path, "map", (content) => {
    const tiled = validate(mapSchema, content);
    if (tiled.orientation !== "orthogonal") {
      throw new InputError(`the map is not orthogonal: its orientation is ${quote(tiled.orientation)}`);
    }
    if (!tiled.infinite) checkSize("the map", tiled.width, tiled.height);

    const warnings = new Warnings();
    const { all: layers, tileLayers, objectLayers, objectCount } = flattenLayers(tiled);
    const tilesets = new Tilesets(files);
    const tileAt = tilesets.load(tiled.tilesets, path);
    const readObject = objectReader(path, files, tilesets, tileAt);
    const shapes = new TileShapes(tiled, readObject, warnings);
    const placements = placeObjects(objectLayers, { tiled, readObject, shapes, catalogue, warnings });
    const extent = extentOfMap(
      tiled,
      tileLayers,
      placements.map(({ position }) => position),
    );
    const { terrain, landTiles } = paintTerrain(tileLayers, extent, tileAt, warnings);

    const inside = placements.filter(({ label, position, piece }) => {
      // A piece that reaches into the map is needed, or the wall would have a gap at the map's edge.
      if (holds(extent, position, piece?.radius)) return true;
      warnings.add(`${label}${piece ? ": a piece of it" : ""} is left out: it lies outside the map`);
      return false;
    });
    const placed = inside.concat(
      paintWalls(tileLayers, { tiled, extent, tileAt, shapes, catalogue, warnings }),
    );
    shapes.warnOfIgnored();
    const map: WorldMap = {
      terrain,
      spawnPoints: placed.filter(({ object }) => !object).map(({ position }) => position),
      objects: placed.flatMap(({ object }) => object ?? []),
    };
    // The tile of a zone or a gate stays in the picture, since no look is drawn in its place.
    const drawn = catalogue.names.filter((name) => !catalogue.areaOf?.(name));
    const classes = new Set([...SPAWN_CLASSES, ...drawn].map(looseName));
    const isPlaced = (name: string): boolean => classes.has(looseName(name));
    const source = { path, tiled, layers, terrain, tileAt, readObject, isPlaced };
    artReaders.set(terrain, () => within(path, () => readArt(source)));
    const { width, height } = extent;
    return { map, width, height, landTiles, objects: objectCount, placed, warnings: warnings.list() };
  });
}
