import { ImageSource, Rectangle, Texture } from "pixi.js";

const PIXELS_PER_U = 80;
const MAX_SIDE_PX = 2048;

export function blankCanvas(width: number, height: number): CanvasRenderingContext2D {
  const canvas = document.createElement("canvas");
  canvas.width = Math.max(1, Math.round(width));
  canvas.height = Math.max(1, Math.round(height));
  // Each is read back once, into a texture, which is quicker from memory than from the graphics card.
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("This browser cannot draw on a canvas");
  return context;
}

/**
 * Makes a texture by drawing on a canvas in u. A sprite of it needs no scale, and is anchored at the drawing's origin.
 * Keep it for all that look alike, or destroy it in `Figure.onDestroy`. Throws if the extent has no area.
 *
 * @param extent The left, top, width and height of the drawing, or how far it reaches from its origin each way.
 */
export function paint(
  extent: number | readonly [left: number, top: number, width: number, height: number],
  draw: (context: CanvasRenderingContext2D) => void,
): Texture {
  const [left, top, width, height] =
    typeof extent === "number" ? [-extent, -extent, 2 * extent, 2 * extent] : extent;
  if (!(width > 0 && height > 0 && Number.isFinite(left + top + width + height)))
    throw new Error(`paint: the extent ${extent} must be finite, with a width and a height above 0`);
  const density = Math.min(PIXELS_PER_U, MAX_SIDE_PX / Math.max(width, height));
  const context = blankCanvas(width * density, height * density);
  context.scale(context.canvas.width / width, context.canvas.height / height);
  context.translate(-left, -top);
  context.lineJoin = context.lineCap = "round";
  draw(context);
  return new Texture({
    source: new ImageSource({ resource: context.canvas, autoGenerateMipmaps: true }),
    orig: new Rectangle(0, 0, width, height),
    defaultAnchor: { x: -left / width, y: -top / height },
  });
}

/** Rejects, with `what` and the address, if there is no image there. */
export async function loadImage(url: string, what: string): Promise<HTMLImageElement> {
  const image = Object.assign(new Image(), { crossOrigin: "anonymous", src: url });
  await image.decode().catch((cause: unknown) => {
    throw new Error(`${what}: cannot load the image ${url.slice(0, 200)}`, { cause });
  });
  return image;
}

/** Unless `smooth`, a small picture keeps its pixels sharp as it is enlarged. */
export const textureOf = (canvas: HTMLCanvasElement, smooth: boolean): Texture =>
  new Texture({
    source: new ImageSource({
      resource: canvas,
      autoGenerateMipmaps: true,
      magFilter: smooth ? "linear" : "nearest",
    }),
  });
