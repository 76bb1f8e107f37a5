import { radians } from "../../shared/geometry.ts";
import type { WholeObject } from "./templates.ts";
import type { Tile } from "./tilesets.ts";

interface Pixel {
  x: number;
  y: number;
}

/** The middle of an object, in its layer's pixels. Tiled stores an anchor, and turns the object about that. */
export function centreOf(object: WholeObject): Pixel {
  const { x = 0, y = 0, rotation = 0 } = object;
  const arm = fromAnchor(object);
  const cos = Math.cos(radians(rotation % 360));
  const sin = Math.sin(radians(rotation % 360));
  return { x: x + arm.x * cos - arm.y * sin, y: y + arm.x * sin + arm.y * cos };
}

function fromAnchor(object: WholeObject): Pixel {
  if (object.tile) return fromTileAnchor(object, object.tile);
  if (object.point) return { x: 0, y: 0 };
  const outline = object.polygon ?? object.polyline;
  if (!outline?.length) return { x: (object.width ?? 0) / 2, y: (object.height ?? 0) / 2 };
  const middle = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
  return { x: middle(outline.map(({ x }) => x)), y: middle(outline.map(({ y }) => y)) };
}

function fromTileAnchor(object: WholeObject, { tileset, imagewidth, imageheight }: Tile): Pixel {
  const tileWidth = imagewidth || tileset.tilewidth || 1;
  const tileHeight = imageheight || tileset.tileheight || 1;
  const alignment = tileset.objectalignment === "unspecified" ? "bottomleft" : tileset.objectalignment;
  const across = alignment.endsWith("left") ? 0.5 : alignment.endsWith("right") ? -0.5 : 0;
  const down = alignment.startsWith("top") ? 0.5 : alignment.startsWith("bottom") ? -0.5 : 0;
  // The tileset's drawing offset stretches with the object.
  return {
    x: (object.width || tileWidth) * (across + tileset.tileoffset.x / tileWidth),
    y: (object.height || tileHeight) * (down + tileset.tileoffset.y / tileHeight),
  };
}
