import { withoutFlips } from "../../shared/map-art.ts";
import { encodeTiles, type TerrainData, type TerrainKind, TILE_U } from "../../shared/terrain.ts";
import { InputError, within } from "../config/problems.ts";
import { decodeCells } from "./cells.ts";
import { type Extent, extentOfChunk } from "./extent.ts";
import type { TileLayer } from "./layers.ts";
import { MAX_DISTINCT_TILES } from "./limits.ts";
import { classOf } from "./names.ts";
import { terrainNamed, terrainOf } from "./terrain-names.ts";
import { labelOfTile, type TileLookup } from "./tilesets.ts";
import type { Warnings } from "./warnings.ts";

const EMPTY = "basic";

/** The terrain that a tile names for itself, by global id. */
type OwnTerrain = (gid: number) => TerrainKind | undefined;

/** Paints the layers from the bottom up, so that the topmost tile in each cell decides. */
export function paintTerrain(
  layers: TileLayer[],
  extent: Extent,
  tileAt: TileLookup,
  warnings: Warnings,
): { terrain: TerrainData; landTiles: number } {
  const { x, y, width, height } = extent;
  const grid = new Array<TerrainKind>(width * height).fill(EMPTY);
  const ownTerrain = rememberOwnTerrain(tileAt, warnings);
  for (const layer of layers)
    within(layer.label, () => paintLayer(grid, extent, layer, ownTerrain, warnings));

  const origin = { x: x * TILE_U, z: y * TILE_U };
  const terrain: TerrainData = {
    bounds: { minX: origin.x, minZ: origin.z, maxX: (x + width) * TILE_U, maxZ: (y + height) * TILE_U },
    origin,
    columns: width,
    rows: height,
    tiles: encodeTiles(width, height, (column, row) => grid[row * width + column] ?? EMPTY),
    outside: EMPTY,
  };
  return { terrain, landTiles: grid.reduce((sum, kind) => sum + Number(kind === "land"), 0) };
}

function paintLayer(
  grid: TerrainKind[],
  extent: Extent,
  layer: TileLayer,
  ownTerrain: OwnTerrain,
  warnings: Warnings,
): void {
  const inherited = layer.lineage.map((source) => terrainOf(source, warnings)).find(Boolean);
  let defaulted = false;
  let outside = 0;
  for (const chunk of layer.chunks) {
    const { x, y, width } = extentOfChunk(chunk, layer);
    decodeCells(chunk, layer.format).forEach((cell, at) => {
      const gid = withoutFlips(cell);
      if (gid === 0) return;
      const kind = ownTerrain(gid) ?? inherited;
      const column = x - extent.x + (at % width);
      const row = y - extent.y + Math.floor(at / width);
      if (column < 0 || row < 0 || column >= extent.width || row >= extent.height) outside++;
      else grid[row * extent.width + column] = kind ?? "land";
      defaulted ||= kind === undefined;
    });
  }

  if (outside > 0)
    warnings.add(`${layer.label}: ${outside} of its tiles lie outside the map, and are left out`);
  if (!Number.isInteger(layer.offset.x) || !Number.isInteger(layer.offset.y)) {
    warnings.add(`${layer.label}: its offset is rounded to whole tiles`);
  }
  if (defaulted && (terrainNamed(layer.name) ?? "land") !== "land") {
    warnings.add(
      `${layer.label}: its tiles are land, since a name sets no terrain; give it a class or a "terrain" property`,
    );
  }
}

function rememberOwnTerrain(tileAt: TileLookup, warnings: Warnings): OwnTerrain {
  const known = new Map<number, TerrainKind | undefined>();
  return (gid) => {
    if (!known.has(gid)) {
      if (known.size === MAX_DISTINCT_TILES)
        throw new InputError(`more than ${MAX_DISTINCT_TILES} different tiles are in use`);
      const tile = tileAt(gid);
      const label = labelOfTile(tile);
      if (tile.isLost)
        warnings.add(`${label} is used, but the tileset has only ${tile.tileset.tilecount} tiles`);
      known.set(gid, terrainOf({ label, class: classOf(tile), properties: tile.properties }, warnings));
    }
    return known.get(gid);
  };
}
