import type { Texture } from "pixi.js";
import type { Picture } from "../../../shared/map-art.ts";
import { blankCanvas, textureOf } from "../scene/paint.ts";

const MAX_PICTURE_PX = 4096;

/** A picture's part of its image, in pixels. */
export function frameOf(picture: Picture, image: HTMLImageElement): [number, number, number, number] {
  const { x, y, sheet } = picture;
  const { width = image.width - x, height = image.height - y } = picture;
  if (!sheet) return [x, y, width, height];
  const { index, margin, spacing } = sheet;
  const columns = Math.max(1, Math.floor((image.width - margin + spacing) / (width + spacing)));
  const [column, row] = [index % columns, Math.floor(index / columns)];
  return [margin + column * (width + spacing), margin + row * (height + spacing), width, height];
}

/** Each tile is a texture of its own, so that its neighbours in the sheet never bleed into its edges. */
export function cutOut(
  picture: Picture,
  image: HTMLImageElement,
  transparent: string | undefined,
  smooth: boolean,
): Texture {
  const frame = frameOf(picture, image);
  const context = blankCanvas(Math.min(frame[2], MAX_PICTURE_PX), Math.min(frame[3], MAX_PICTURE_PX));
  const { width, height } = context.canvas;
  context.drawImage(image, ...frame, 0, 0, width, height);
  if (transparent) {
    const colour = Number.parseInt(transparent, 16);
    const pixels = context.getImageData(0, 0, width, height);
    const words = new DataView(pixels.data.buffer);
    for (let at = 0; at < words.byteLength; at += 4)
      if (words.getUint32(at) >>> 8 === colour) words.setUint32(at, 0);
    context.putImageData(pixels, 0, 0);
  }
  return textureOf(context.canvas, smooth);
}
