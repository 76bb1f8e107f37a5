// Where Tiled draws the pixels of a tile. Its collision shapes go wherever its picture does.
import { FLIPPED_ACROSS, FLIPPED_DIAGONALLY, FLIPPED_DOWN } from "../../shared/map-art.ts";
import { anchorToMiddle, boxOf, type Pixel, type Size } from "./centre.ts";
import type { TiledMap } from "./format.ts";
import type { WholeObject } from "./templates.ts";
import type { Tile } from "./tilesets.ts";

/** A tile as it is drawn in one place, in the map's pixels. */
interface TileFit {
  middle: Pixel;
  /** Its size before a diagonal flip, which swaps the sides. */
  size: Size;
  /** Where a point that is measured from the top left corner of the tile's image is drawn. */
  place(point: Pixel): Pixel;
}

/** The size of a tile's own image, or `otherwise` if its tileset does not say. */
export const sizeOfTile = (
  { tileset, width, height, imagewidth, imageheight }: Tile,
  otherwise: Size,
): Size => ({
  width: width || imagewidth || tileset.tilewidth || otherwise.width,
  height: height || imageheight || tileset.tileheight || otherwise.height,
});

/** A tile in a layer, measured from the top left corner of its cell. A larger tile sticks out at the top and the right. */
export function fitInCell(tile: Tile, gid: number, map: TiledMap): TileFit {
  const cell = { width: map.tilewidth, height: map.tileheight };
  const own = sizeOfTile(tile, cell);
  const box = tile.tileset.tilerendersize === "grid" ? cell : own;
  return fit(tile, gid, own, box, { x: box.width / 2, y: cell.height - box.height / 2 });
}

/** The tile of an object, measured from the object's anchor and before its rotation. */
export function fitInObject(tile: Tile, object: WholeObject): TileFit {
  const own = sizeOfTile(tile, boxOf(object));
  const box = { width: object.width || own.width, height: object.height || own.height };
  return fit(tile, object.gid ?? 0, own, box, anchorToMiddle(tile, box));
}

function fit({ tileset }: Tile, gid: number, own: Size, box: Size, middleOfBox: Pixel): TileFit {
  const scale = { x: box.width / own.width, y: box.height / own.height };
  if (tileset.fillmode === "preserve-aspect-fit") scale.x = scale.y = Math.min(scale.x, scale.y);
  // A diagonal flip leaves the bottom left corner of the box where it was.
  const shift = gid & FLIPPED_DIAGONALLY ? (box.height - box.width) / 2 : 0;
  const middle = {
    x: middleOfBox.x + tileset.tileoffset.x * scale.x + shift,
    y: middleOfBox.y + tileset.tileoffset.y * scale.y + shift,
  };
  return {
    middle,
    size: { width: own.width * scale.x, height: own.height * scale.y },
    place(point) {
      const [x, y] = [(point.x - own.width / 2) * scale.x, (point.y - own.height / 2) * scale.y];
      const [across, down] = gid & FLIPPED_DIAGONALLY ? [y, x] : [x, y];
      return {
        x: middle.x + (gid & FLIPPED_ACROSS ? -across : across),
        y: middle.y + (gid & FLIPPED_DOWN ? -down : down),
      };
    },
  };
}
