import { radians } from "../../shared/geometry.ts";
import type { WholeObject } from "./templates.ts";
import type { Tile } from "./tilesets.ts";

export interface Pixel {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** The box round an object before its rotation, in pixels. */
interface Box extends Size {
  /** From the object's anchor. */
  middle: Pixel;
}

/** The middle of an object, in its layer's pixels. */
export const centreOf = (object: WholeObject): Pixel => inLayer(object, boxOf(object).middle);

/** Where a point of an object lies in its layer. Tiled stores an anchor, and turns the object about that. */
export function inLayer({ x = 0, y = 0, rotation = 0 }: WholeObject, arm: Pixel): Pixel {
  const cos = Math.cos(radians(rotation % 360));
  const sin = Math.sin(radians(rotation % 360));
  return { x: x + arm.x * cos - arm.y * sin, y: y + arm.x * sin + arm.y * cos };
}

export function boxOf(object: WholeObject): Box {
  if (object.tile) return boxOfTile(object, object.tile);
  const { width = 0, height = 0 } = object.point ? {} : object;
  const outline = object.polygon ?? object.polyline;
  if (!outline?.length) return { middle: { x: width / 2, y: height / 2 }, width, height };
  const [xs, ys] = [outline.map(({ x }) => x), outline.map(({ y }) => y)];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return {
    middle: { x: (left + right) / 2, y: (top + bottom) / 2 },
    width: right - left,
    height: bottom - top,
  };
}

function boxOfTile(object: WholeObject, tile: Tile): Box {
  const { tileset, imagewidth, imageheight } = tile;
  const tileWidth = imagewidth || tileset.tilewidth || 1;
  const tileHeight = imageheight || tileset.tileheight || 1;
  const [width, height] = [object.width || tileWidth, object.height || tileHeight];
  const { x, y } = anchorToMiddle(tile, { width, height });
  // The tileset's drawing offset stretches with the object.
  const middle = {
    x: x + (width * tileset.tileoffset.x) / tileWidth,
    y: y + (height * tileset.tileoffset.y) / tileHeight,
  };
  return { middle, width, height };
}

/** The middle of a tile object of some size, from its anchor, which the tileset chooses. */
export function anchorToMiddle({ tileset }: Tile, { width, height }: Size): Pixel {
  const alignment = tileset.objectalignment === "unspecified" ? "bottomleft" : tileset.objectalignment;
  const across = alignment.endsWith("left") ? 0.5 : alignment.endsWith("right") ? -0.5 : 0;
  const down = alignment.startsWith("top") ? 0.5 : alignment.startsWith("bottom") ? -0.5 : 0;
  return { x: width * across, y: height * down };
}
