import type { Rectangle } from "../../shared/shape/rectangles.ts";
import { SEAM_U } from "../../shared/shape/sweep.ts";
import { TILE_U } from "../../shared/terrain.ts";

/** Bounds the work on a cell with very many shapes. Two walls that are not merged still act as one. */
const MAX_TRIED_IN_CELL = 32;

/** More than the rows between the furthest shapes of a map, so that a column and a row make one key. */
const KEY_ROWS = 2 ** 20;

/** Sorts items into groups whose boxes touch, directly or through others. Groups and their items keep their order. */
export function touchingGroups<Item extends { box: Rectangle }>(items: readonly Item[]): Item[][] {
  const leaders = items.map((_, at) => at);
  const leaderOf = (start: number): number => {
    let at = start;
    while (leaders[at] !== at) at = leaders[at] = leaders[leaders[at] as number] as number;
    return at;
  };

  const cells = new Map<number, number[]>();
  for (const [at, { box }] of items.entries()) {
    // Boxes that touch share a cell, since each is entered in the cells just past its far sides too.
    for (let column = Math.floor(box.minX / TILE_U); column * TILE_U <= box.maxX + SEAM_U; column++) {
      for (let row = Math.floor(box.minZ / TILE_U); row * TILE_U <= box.maxZ + SEAM_U; row++) {
        const others = cells.get(column * KEY_ROWS + row) ?? [];
        for (const other of others)
          if (touches(box, (items[other] as Item).box)) leaders[leaderOf(at)] = leaderOf(other);
        cells.set(column * KEY_ROWS + row, [...others.slice(1 - MAX_TRIED_IN_CELL), at]);
      }
    }
  }

  const groups = new Map<number, Item[]>();
  for (const [at, item] of items.entries()) {
    const group = groups.get(leaderOf(at)) ?? [];
    group.push(item);
    groups.set(leaderOf(at), group);
  }
  return [...groups.values()];
}

const touches = (a: Rectangle, b: Rectangle): boolean =>
  Math.max(a.minX - b.maxX, b.minX - a.maxX, a.minZ - b.maxZ, b.minZ - a.maxZ) <= SEAM_U;
