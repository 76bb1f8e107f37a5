import { clamp, length, type Point } from "./geometry.ts";

/** The side of a terrain tile, in u. */
export const TILE_U = 4;

/** `overlap` goes tile by tile, so beyond these it would take long, or never end. */
const MAX_OVERLAP_RADIUS_U = 1024;
const MAX_OVERLAP_REACH_U = 1e15;

/** The most tiles along one side of a map's grid. */
export const MAX_GRID_TILES = 1024;

export const TERRAIN_KINDS = ["land", "shallow", "basic", "deep", "very_deep"] as const;
/** Land, or one of four depths of water. */
export type TerrainKind = (typeof TERRAIN_KINDS)[number];

const LETTERS = "LSBDV";
const LAND = 0;
const ZERO = "0".charCodeAt(0);

/** A rectangle in the world. @inline */
interface Bounds {
  minX: number;
  minZ: number;
  maxX: number;
  maxZ: number;
}

/** Terrain as plain data, the same in maps, saves and on the wire. */
export interface TerrainData {
  /** The edge of the world, which holds boats and walkers in. */
  bounds: Bounds;
  /** The corner of the grid with the least x and z. */
  origin: Point;
  /** The tiles along x, 1,024 at most. */
  columns: number;
  /** The tiles along z, 1,024 at most. */
  rows: number;
  /** Row by row, as runs of a count and a letter: "3L12B" is 3 land tiles, then 12 of basic depth. */
  tiles: string;
  /** What lies between the grid and the bounds. */
  outside: Exclude<TerrainKind, "land">;
}

/** Where a circle sinks into something: the way out, and how far. @inline */
export interface Overlap {
  normal: Point;
  depth: number;
}

/** Writes a grid in the form of `TerrainData.tiles`, calling `kindAt` for each tile. */
export function encodeTiles(
  columns: number,
  rows: number,
  kindAt: (column: number, row: number) => TerrainKind,
): string {
  let text = "";
  let run = 0;
  let previous = "";
  for (let index = 0; index < columns * rows; index++) {
    const letter = LETTERS.charAt(
      TERRAIN_KINDS.indexOf(kindAt(index % columns, Math.floor(index / columns))),
    );
    if (letter !== previous && run > 0) {
      text += `${run}${previous}`;
      run = 0;
    }
    previous = letter;
    run++;
  }
  return run > 0 ? `${text}${run}${previous}` : text;
}

/** Throws for a grid that is too large, or has no size at all. */
export function checkGrid({ columns, rows }: Pick<TerrainData, "columns" | "rows">): void {
  if (columns > MAX_GRID_TILES || rows > MAX_GRID_TILES) {
    throw new Error(`The terrain is ${columns} × ${rows} tiles; the limit is ${MAX_GRID_TILES} a side`);
  }
  if (![columns, rows].every((side) => Number.isInteger(side) && side >= 0))
    throw new Error(`The terrain is ${columns} × ${rows} tiles, which are not both whole numbers`);
}

function decodeTiles({ columns, rows, tiles }: TerrainData): Uint8Array {
  checkGrid({ columns, rows });
  const cells = new Uint8Array(columns * rows);
  let filled = 0;
  let read = 0;
  // A regular expression takes several ticks over the 800,000 runs that a map may have.
  for (let at = 0, count = 0; at < tiles.length; at++) {
    const digit = tiles.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) {
      count = count * 10 + digit;
      continue;
    }
    const cell = LETTERS.indexOf(tiles.charAt(at));
    if (cell < 0 || at === read || filled + count > cells.length) break;
    for (; count > 0; count--) cells[filled++] = cell;
    read = at + 1;
  }
  if (read !== tiles.length || filled !== cells.length) {
    throw new Error(`The terrain's tiles do not describe a grid of ${columns} × ${rows}`);
  }
  return cells;
}

/** Land and four depths of water on a grid of 4 u tiles. It never changes. */
export class Terrain {
  /** The plain data that the terrain was made from. */
  readonly data: Readonly<TerrainData>;
  readonly #cells: Uint8Array;
  readonly #outside: number;

  /** Throws if the grid is over 1,024 tiles a side, or `tiles` does not fill it exactly. */
  constructor(data: TerrainData) {
    // A world saves this as it stands, so neither the map's owner nor a plugin may change it.
    const { bounds, origin } = data;
    this.data = Object.freeze({
      ...data,
      bounds: Object.freeze({ ...bounds }),
      origin: Object.freeze({ ...origin }),
    });
    this.#cells = decodeTiles(data);
    this.#outside = TERRAIN_KINDS.indexOf(data.outside);
  }

  /** The kind of a grid tile. Columns and rows beyond the grid are water. */
  tile(column: number, row: number): TerrainKind {
    return TERRAIN_KINDS[this.#cell(column, row)] ?? "basic";
  }

  /** The kind of terrain at a world point. */
  kindAt(point: Point): TerrainKind {
    return this.tile(this.#column(point.x), this.#row(point.z));
  }

  /** Whether a world point is on land. Decks do not count. */
  isLand(point: Point): boolean {
    return this.#cell(this.#column(point.x), this.#row(point.z)) === LAND;
  }

  /** Whether a world point is within the edge of the world. */
  contains({ x, z }: Point): boolean {
    const { minX, minZ, maxX, maxZ } = this.data.bounds;
    return x >= minX && x <= maxX && z >= minZ && z <= maxZ;
  }

  /** @internal */
  tileCentre(column: number, row: number): Point {
    const { origin } = this.data;
    return { x: origin.x + (column + 0.5) * TILE_U, z: origin.z + (row + 0.5) * TILE_U };
  }

  /** @internal The centres of at least the tiles of water within `reach` of a point. */
  waterTilesNear({ x, z }: Point, reach: number): Point[] {
    const centres: Point[] = [];
    for (let row = this.#row(z - reach); row <= this.#row(z + reach); row++)
      for (let column = this.#column(x - reach); column <= this.#column(x + reach); column++)
        if (this.#cell(column, row) !== LAND) centres.push(this.tileCentre(column, row));
    return centres;
  }

  /**
   * The deepest overlap of a circle with the shore, from the side of `stayOn`, or with the world's edge. Moving it by
   * `depth` along `normal` clears that one. Undefined if it overlaps neither. Throws for a circle too large or too far out to search.
   */
  overlap(centre: Point, radius: number, stayOn: "land" | "water"): Overlap | undefined {
    const { x: centreX, z: centreZ } = centre;
    if (radius > MAX_OVERLAP_RADIUS_U || Math.abs(centreX) + Math.abs(centreZ) > MAX_OVERLAP_REACH_U)
      throw new Error(`Cannot search the terrain for ${radius} u round (${centreX}, ${centreZ})`);
    let deepest = this.#edgeOverlap(centreX, centreZ, radius);
    const { origin, columns, rows } = this.data;
    // There is no land beyond the grid, so what floats need not look there.
    const afloat = stayOn === "water";
    const firstColumn = Math.max(this.#column(centreX - radius), afloat ? 0 : -Infinity);
    const lastColumn = Math.min(this.#column(centreX + radius), afloat ? columns - 1 : Infinity);
    if (firstColumn > lastColumn) return deepest;
    const firstRow = Math.max(this.#row(centreZ - radius), afloat ? 0 : -Infinity);
    const lastRow = Math.min(this.#row(centreZ + radius), afloat ? rows - 1 : Infinity);
    for (let row = firstRow; row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        if ((this.#cell(column, row) === LAND) !== afloat) continue;
        const left = origin.x + column * TILE_U;
        const top = origin.z + row * TILE_U;
        const x = centreX - clamp(centreX, left, left + TILE_U);
        const z = centreZ - clamp(centreZ, top, top + TILE_U);
        const gap = length(x, z);
        if (radius - gap <= (deepest?.depth ?? 0)) continue;
        deepest = { normal: gap > 0 ? { x: x / gap, z: z / gap } : { x: 1, z: 0 }, depth: radius - gap };
      }
    }
    return deepest;
  }

  #edgeOverlap(x: number, z: number, radius: number): Overlap | undefined {
    const { minX, minZ, maxX, maxZ } = this.data.bounds;
    const gap = Math.min(x - minX, maxX - x, z - minZ, maxZ - z);
    if (gap >= radius) return undefined;
    const depth = radius - gap;
    if (gap === x - minX) return { normal: { x: 1, z: 0 }, depth };
    if (gap === maxX - x) return { normal: { x: -1, z: 0 }, depth };
    return { normal: { x: 0, z: gap === z - minZ ? 1 : -1 }, depth };
  }

  #column(x: number): number {
    return Math.floor((x - this.data.origin.x) / TILE_U);
  }

  #row(z: number): number {
    return Math.floor((z - this.data.origin.z) / TILE_U);
  }

  #cell(column: number, row: number): number {
    const { columns, rows } = this.data;
    if (column < 0 || row < 0 || column >= columns || row >= rows) return this.#outside;
    return this.#cells[row * columns + column] ?? this.#outside;
  }
}
