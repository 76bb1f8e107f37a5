import { toLocal } from "../../../../shared/frames.ts";
import { distance, length, type Point } from "../../../../shared/geometry.ts";
import { areCoordinates } from "../../../../shared/limits.ts";
import { isBeyond } from "../../../../shared/shape/body.ts";
import type { Entity } from "../entities/entity.ts";
import { sortById } from "../entities/entity-set.ts";
import { OpenWater } from "./open-water.ts";

/** Small enough that a collision reads a few entities, large enough that a view reads a few dozen cells. */
const CELL_U = 32;

const WIDEST_SEARCH_U = 32 * CELL_U;

const ROUNDING_U = 1e-6;

const cellOf = (coordinate: number): number => Math.floor(coordinate / CELL_U);

/** Wraps every 2^15 cells, to stay a small integer. Cells that share a key are told apart by distance. */
const keyOf = (column: number, row: number): number => ((column & 0x7fff) << 15) | (row & 0x7fff);

/** The x, z and radius of each entity lie side by side, so that a search passes over distant ones without visiting them. */
export interface Cell {
  readonly key: number;
  readonly entities: Entity[];
  readonly circles: number[];
}

/** A grid of entities that stand in the world's own frame. */
export class SpatialIndex {
  readonly #cells = new Map<number, Cell>();
  #widest = 0;
  readonly #space: Space;

  /** @internal */
  constructor(space: Space) {
    this.#space = space;
  }

  /** @internal Files an entity under its present point, and takes it out of any other index. */
  put(entity: Entity): void {
    const { x, z, radius } = entity;
    this.#widest = Math.max(this.#widest, radius);
    const key = keyOf(cellOf(x), cellOf(z));
    let { cell } = entity;
    const was = 3 * entity.inCell;
    if (entity.index === this && cell?.circles[was + 2] === radius) {
      const moved =
        Math.abs(x - (cell.circles[was] as number)) + Math.abs(z - (cell.circles[was + 1] as number));
      this.#space.openWater.noteMove(entity, moved);
    } else this.#space.openWater.noteArrival();
    if (entity.index !== this || cell?.key !== key) {
      entity.index?.delete(entity);
      cell = this.#cells.get(key) ?? { key, entities: [], circles: [] };
      this.#cells.set(key, cell);
      entity.index = this;
      entity.cell = cell;
      entity.inCell = cell.entities.push(entity) - 1;
    }
    const at = 3 * entity.inCell;
    cell.circles[at] = x;
    cell.circles[at + 1] = z;
    cell.circles[at + 2] = radius;
  }

  /** @internal */
  delete(entity: Entity): void {
    const { cell, inCell } = entity;
    const last = cell?.entities.at(-1);
    if (!cell || !last) return;
    // The last one takes its place.
    cell.entities[inCell] = last;
    cell.circles.copyWithin(3 * inCell, -3);
    last.inCell = inCell;
    cell.entities.pop();
    cell.circles.length -= 3;
    if (cell.entities.length === 0) this.#cells.delete(cell.key);
    entity.index = undefined;
    entity.cell = undefined;
  }

  /** Those whose circle or shape comes within `reach` of the point, by rising id. */
  near(point: Point, reach: number): Entity[] {
    const found = this.around(point, reach);
    return found.length > 0 ? keepWithin(found, point, reach) : found;
  }

  /** Those whose enclosing circle does, by rising id. It is cheaper. */
  around(point: Point, reach: number): Entity[] {
    const found: Entity[] = [];
    return this.search(point, reach, found) > 1 ? sortById(found) : found;
  }

  /** How many `around` would find. It is cheaper still. */
  count(point: Point, reach: number): number {
    return this.search(point, reach, undefined);
  }

  /** @internal Counts the same, and adds them to `found` in no order. */
  search(point: Point, reach: number, found: Entity[] | undefined): number {
    if (this.#cells.size === 0) return 0;
    const { platforms, openWater } = this.#space;
    const entity = point as Entity;
    // A copy such as `{ ...boat, x }` has the boat's index too, but none of its methods.
    const isPlatform = entity.index === platforms && typeof entity.hasTag === "function";
    if (!isPlatform || !(reach >= 0) || !openWater.surrounds(entity, reach))
      return this.searchCells(point, reach, found);
    if (this !== platforms) return 0;
    found?.push(entity);
    return 1;
  }

  /** @internal The same, with nothing remembered. */
  searchCells(point: Point, reach: number, found: Entity[] | undefined): number {
    const { x, z } = point;
    const span = reach + this.#widest;
    let count = 0;
    // Cell by cell, a search this wide or this far out would take long, or never end.
    if (span > WIDEST_SEARCH_U || !areCoordinates(x, z)) {
      for (const cell of this.#cells.values()) count += searchCell(cell, x, z, reach, found);
      return count;
    }
    const firstRow = cellOf(z - span);
    const lastRow = cellOf(z + span);
    const lastColumn = cellOf(x + span);
    for (let column = cellOf(x - span); column <= lastColumn; column++) {
      for (let row = firstRow; row <= lastRow; row++) {
        const cell = this.#cells.get(keyOf(column, row));
        if (cell) count += searchCell(cell, x, z, reach, found);
      }
    }
    return count;
  }
}

/** Takes out of a list the shapes that are not within `reach` of a point. */
function keepWithin(found: Entity[], point: Point, reach: number): Entity[] {
  let kept = 0;
  for (const entity of found) if (!entity.geometry || isWithin(entity, point, reach)) found[kept++] = entity;
  if (kept < found.length) found.length = kept;
  return found;
}

const isWithin = (shaped: Entity, point: Point, reach: number): boolean =>
  distance(shaped, point) + shaped.radius <= reach || !isBeyond(shaped, toLocal(shaped, point), reach);

function searchCell(cell: Cell, x: number, z: number, reach: number, found: Entity[] | undefined): number {
  const { circles } = cell;
  let count = 0;
  for (let at = 0; at < circles.length; at += 3) {
    const squared = ((circles[at] as number) - x) ** 2 + ((circles[at + 1] as number) - z) ** 2;
    if (!(squared <= (reach + (circles[at + 2] as number)) ** 2)) continue;
    found?.push(cell.entities[at / 3] as Entity);
    count++;
  }
  return count;
}

/** Where everything is. Riders are found through their platform, so they cost nothing when it moves. */
export class Space {
  /** What has the tag `walkableplatform`. */
  readonly platforms: SpatialIndex = new SpatialIndex(this);
  /** What has the tag `solid`, and is no platform. */
  readonly solids: SpatialIndex = new SpatialIndex(this);
  /** What is neither a platform nor solid. */
  readonly others: SpatialIndex = new SpatialIndex(this);

  /** @internal */
  readonly openWater = new OpenWater((platform, reach) =>
    [this.platforms, this.solids, this.others].reduce(
      (sum, index) => sum + index.searchCells(platform, reach, undefined),
      0,
    ),
  );
  #overhang: number | undefined = undefined;

  /**
   * No rider with a shape reaches further than this beyond its platform's enclosing circle, so a search for such riders
   * need be no wider. It is undefined until there has been one.
   */
  get overhang(): number | undefined {
    return this.#overhang;
  }

  /** @internal Call when a rider has moved, or it or its platform has been resized. */
  noteOverhang({ platform, geometry, x, z, radius }: Entity): void {
    if (!platform || !geometry) return;
    this.#overhang = Math.max(
      this.#overhang ?? 0,
      Math.max(0, length(x, z) + radius - platform.radius) + ROUNDING_U,
    );
  }

  /** @internal Call when an entity's point, frame, radius or tags have changed. */
  file(entity: Entity): void {
    entity.world.sensors?.note(entity);
    if (entity.geometry) this.noteOverhang(entity);
    if (entity.platform || entity.inLimbo || entity.removed) entity.index?.delete(entity);
    else if (entity.hasTag("walkableplatform")) this.platforms.put(entity);
    else if (entity.hasTag("solid")) this.solids.put(entity);
    else this.others.put(entity);
  }

  /** Everything whose enclosing circle is near the point and that rides nothing, in no order. */
  roots(point: Point, reach: number): Entity[] {
    const found: Entity[] = [];
    this.platforms.search(point, reach, found);
    this.solids.search(point, reach, found);
    this.others.search(point, reach, found);
    return found;
  }
}
