import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "./entity.ts";
import { byId } from "./entity-set.ts";

/** Small enough that a collision reads a few entities, large enough that a view reads a few dozen cells. */
const CELL_U = 32;

const cellOf = (coordinate: number): number => Math.floor(coordinate / CELL_U);

/** Wraps every 2^15 cells, to stay a small integer. Cells that share a key are told apart by distance. */
const keyOf = (column: number, row: number): number => ((column & 0x7fff) << 15) | (row & 0x7fff);

/** A grid of entities that stand in the world's own frame. */
export class SpatialIndex {
  readonly #cells = new Map<number, Entity[]>();
  #widest = 0;

  /** Files an entity under its present point. It must be in this index or in none. */
  put(entity: Entity): void {
    this.#widest = Math.max(this.#widest, entity.radius);
    const key = keyOf(cellOf(entity.x), cellOf(entity.z));
    if (entity.index === this && entity.cell === key) return;
    entity.index?.delete(entity);
    entity.index = this;
    entity.cell = key;
    const cell = this.#cells.get(key);
    if (cell) cell.push(entity);
    else this.#cells.set(key, [entity]);
  }

  delete(entity: Entity): void {
    const cell = this.#cells.get(entity.cell) ?? [];
    cell.splice(cell.indexOf(entity), 1);
    if (cell.length === 0) this.#cells.delete(entity.cell);
    entity.index = undefined;
  }

  /** Those whose circle comes within `reach` of the point, by rising id. */
  near(point: Point, reach: number): Entity[] {
    const found = this.collect(point, reach, []);
    return found.length > 1 ? found.sort(byId) : found;
  }

  /** The same, added to `found` in no order. */
  collect({ x, z }: Point, reach: number, found: Entity[]): Entity[] {
    if (this.#cells.size === 0) return found;
    const span = reach + this.#widest;
    const lastColumn = cellOf(x + span);
    const lastRow = cellOf(z + span);
    for (let column = cellOf(x - span); column <= lastColumn; column++) {
      for (let row = cellOf(z - span); row <= lastRow; row++) {
        const cell = this.#cells.get(keyOf(column, row));
        if (!cell) continue;
        for (const entity of cell) {
          const limit = reach + entity.radius;
          if ((entity.x - x) ** 2 + (entity.z - z) ** 2 <= limit * limit) found.push(entity);
        }
      }
    }
    return found;
  }
}

/** Where everything is. Riders are found through their platform, so they cost nothing when it moves. */
export class Space {
  readonly platforms = new SpatialIndex();
  readonly solids = new SpatialIndex();
  readonly others = new SpatialIndex();

  /** Call when an entity's point, frame, radius or tags have changed. */
  file(entity: Entity): void {
    if (entity.platform || entity.inLimbo || entity.removed) entity.index?.delete(entity);
    else if (entity.hasTag("walkableplatform")) this.platforms.put(entity);
    else if (entity.hasTag("solid")) this.solids.put(entity);
    else this.others.put(entity);
  }

  /** Everything near the point that rides nothing, in no order. */
  roots(point: Point, reach: number): Entity[] {
    return this.others.collect(
      point,
      reach,
      this.solids.collect(point, reach, this.platforms.collect(point, reach, [])),
    );
  }
}
