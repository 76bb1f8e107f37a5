// Walls that are painted on tile layers.
import type { Point } from "../../shared/geometry.ts";
import { PAINTED_TAG, withoutFlips } from "../../shared/map-art.ts";
import { type Rectangle, rectangleOf } from "../../shared/shape/rectangles.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { quote } from "../config/problems.ts";
import type { Catalogue } from "./catalogue.ts";
import { decodeCells } from "./cells.ts";
import { ANY_SHAPE } from "./drawn-shapes.ts";
import { type Extent, extentOfChunk, holds } from "./extent.ts";
import type { TiledMap } from "./format.ts";
import type { TileLayer } from "./layers.ts";
import { MAX_PAINTED_WALL_COST, MAX_SEPARATE_WALLS } from "./limits.ts";
import { classOf, isWallClass } from "./names.ts";
import { type Placement, placePiece } from "./objects.ts";
import { boxDrawing, moved, polygonsOf } from "./outline.ts";
import { fitProperties, type Properties } from "./properties.ts";
import { fitInCell, sizeOfTile } from "./tile-fit.ts";
import type { TileShapes } from "./tile-shapes.ts";
import { labelOfTile, propertiesOfTile, type Tile, type TileLookup } from "./tilesets.ts";
import { touchingGroups } from "./touching.ts";
import { boundsOf, piecesOf } from "./wall-pieces.ts";
import type { Warnings } from "./warnings.ts";

/** What the loader has read of a map. */
interface Source {
  tiled: TiledMap;
  extent: Extent;
  tileAt: TileLookup;
  shapes: TileShapes;
  catalogue: Catalogue;
  warnings: Warnings;
}

interface Block {
  polygon: Point[];
  box: Rectangle;
}

/** The walls of the tiles that have the same properties. Only these can be merged. */
interface Kind {
  properties: Properties;
  blocks: Block[];
}

/** What a tile paints, with its flips. */
interface Brush {
  kind: Kind;
  /** In u from the top left corner of the cell. */
  polygons: Point[][];
}

/** The walls made by tiles of class `wall`, and by all the tiles of a layer or group of that class. */
export function paintWalls(layers: TileLayer[], source: Source): Placement[] {
  const painter = new Painter(source);
  for (const layer of layers) {
    if (painter.paint(layer)) continue;
    source.warnings.add(
      `no tile makes a wall, since by ${layer.label} their shapes pass the limit of ${MAX_PAINTED_WALL_COST} corners and cells; use simpler shapes`,
    );
    return [];
  }

  const kinds = [...painter.kinds.values()].map((kind) => ({ ...kind, groups: touchingGroups(kind.blocks) }));
  const isCrowded = kinds.reduce((sum, { groups }) => sum + groups.length, 0) > MAX_SEPARATE_WALLS;
  return kinds.flatMap(({ properties, blocks, groups }) =>
    (isCrowded ? [blocks] : groups).flatMap((group) => {
      const whole = {};
      return Array.from(piecesOf(group.map(({ polygon }) => polygon)), (piece) => {
        const [column, row] = [piece.position.x, piece.position.z].map((along) => Math.floor(along / TILE_U));
        const label = `painted at column ${column}, row ${row}`;
        return { ...placePiece(label, piece, properties, whole), isPainted: true };
      });
    }),
  );
}

class Painter {
  /** The kinds of wall, by their properties as JSON. */
  readonly kinds = new Map<string, Kind>();
  readonly #source: Source;
  readonly #brushes = new Map<number, Brush | undefined>();
  #cost = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  /** Paints a layer's walls. Returns false if they pass the limit on cost. */
  paint(layer: TileLayer): boolean {
    const isWallLayer = layer.lineage.some((each) => isWallClass(each.class));
    for (const chunk of layer.chunks) {
      // The offset is rounded as it is for the terrain and the art, so that a wall stands where it is seen.
      const { x, y, width } = extentOfChunk(chunk, layer);
      const cells = decodeCells(chunk, layer.format);
      for (let from = 0, at = 1; at <= cells.length; at++) {
        const gid = cells[from] ?? 0;
        if (cells[at] === gid && at % width !== 0) continue;
        const brush = withoutFlips(gid) === 0 ? undefined : this.#brushFor(gid, isWallLayer);
        if (brush) this.#paintRun(brush, x + (from % width), y + Math.floor(from / width), at - from);
        if (this.#cost > MAX_PAINTED_WALL_COST) return false;
        from = at;
      }
    }
    return true;
  }

  /** Paints `count` cells of a row. Those outside the map are left out, as they are from the terrain. */
  #paintRun({ kind, polygons }: Brush, column: number, row: number, count: number): void {
    const { extent } = this.#source;
    if (!holds(extent, { x: extent.x * TILE_U, z: (row + 0.5) * TILE_U })) return;
    const [first, end] = [Math.max(column, extent.x), Math.min(column + count, extent.x + extent.width)];
    for (const shape of polygons) {
      // A rectangle as wide as its cell is stretched over the whole run, which makes solid rock cheap.
      const upright = rectangleOf(shape);
      const cells = upright && upright.maxX - upright.minX === TILE_U ? end - first : 1;
      for (let at = first; at < end && this.#cost <= MAX_PAINTED_WALL_COST; at += cells) {
        const polygon = shape.map(({ x, z }) => ({
          x: x + (x === upright?.maxX ? at + cells - 1 : at) * TILE_U,
          z: z + row * TILE_U,
        }));
        const box = boundsOf([polygon]);
        kind.blocks.push({ polygon, box });
        this.#cost +=
          polygon.length +
          Math.ceil((box.maxX - box.minX) / TILE_U) * Math.ceil((box.maxZ - box.minZ) / TILE_U);
      }
    }
  }

  #brushFor(gid: number, isWallLayer: boolean): Brush | undefined {
    const key = isWallLayer ? -gid : gid;
    if (!this.#brushes.has(key)) {
      const tile = this.#source.tileAt(gid);
      const isWall = isWallLayer || isWallClass(classOf(tile));
      if (!isWall) this.#source.shapes.ignore(tile);
      this.#brushes.set(key, isWall ? this.#brushOf(tile, gid) : undefined);
    }
    return this.#brushes.get(key);
  }

  #brushOf(tile: Tile, gid: number): Brush | undefined {
    const { tiled, shapes } = this.#source;
    const kind = this.#kindOf(tile);
    const { place } = fitInCell(tile, gid, tiled);
    const size = sizeOfTile(tile, { width: tiled.tilewidth, height: tiled.tileheight });
    const drawings = shapes.of(tile) ?? [boxDrawing(size)];
    return kind && { kind, polygons: drawings.flatMap((each) => polygonsOf(moved(each, place), tiled)) };
  }

  /** The kind of wall that a tile paints, or undefined if no wall can be made with the tile's properties. */
  #kindOf(tile: Tile): Kind | undefined {
    const { catalogue, warnings } = this.#source;
    const ignore = (property: string, why: string): void =>
      warnings.add(`${labelOfTile(tile)}: ${quote(property)} is ignored on this wall: ${why}`);
    const given = propertiesOfTile(tile);
    const { shape, tags = [], ...rest } = fitProperties(given, catalogue.schemaOf("wall", given), ignore);
    if (shape) ignore("shape", "a painted tile has its collision shapes");
    const allTags = Array.isArray(tags) ? [...tags, PAINTED_TAG] : `${tags},${PAINTED_TAG}`;
    const properties = { ...rest, tags: allTags };
    const key = JSON.stringify(Object.entries(properties).sort());
    if (!this.kinds.has(key)) {
      const reason = catalogue.whyNot("wall", { ...properties, shape: ANY_SHAPE });
      if (reason === undefined) this.kinds.set(key, { properties, blocks: [] });
      else warnings.add(`${labelOfTile(tile)} makes no wall: ${reason}`);
    }
    return this.kinds.get(key);
  }
}
