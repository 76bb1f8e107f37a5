import { radians } from "../../shared/geometry.ts";
import type { WholeObject } from "./templates.ts";
import type { Tile } from "./tilesets.ts";

interface Pixel {
  x: number;
  y: number;
}

/** The box round an object before its rotation, in pixels. */
interface Box {
  /** From the object's anchor. */
  middle: Pixel;
  width: number;
  height: number;
}

/** The middle of an object, in its layer's pixels. Tiled stores an anchor, and turns the object about that. */
export function centreOf(object: WholeObject): Pixel {
  const { x = 0, y = 0, rotation = 0 } = object;
  const arm = boxOf(object).middle;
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

function boxOfTile(object: WholeObject, { tileset, imagewidth, imageheight }: Tile): Box {
  const tileWidth = imagewidth || tileset.tilewidth || 1;
  const tileHeight = imageheight || tileset.tileheight || 1;
  const alignment = tileset.objectalignment === "unspecified" ? "bottomleft" : tileset.objectalignment;
  const across = alignment.endsWith("left") ? 0.5 : alignment.endsWith("right") ? -0.5 : 0;
  const down = alignment.startsWith("top") ? 0.5 : alignment.startsWith("bottom") ? -0.5 : 0;
  const [width, height] = [object.width || tileWidth, object.height || tileHeight];
  // The tileset's drawing offset stretches with the object.
  const middle = {
    x: width * (across + tileset.tileoffset.x / tileWidth),
    y: height * (down + tileset.tileoffset.y / tileHeight),
  };
  return { middle, width, height };
}
