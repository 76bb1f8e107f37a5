import { Sprite } from "pixi.js";
import { layerOf } from "./default-look.ts";
import type { Look } from "./figure.ts";
import type { LayerName } from "./layers.ts";
import { boxOf } from "./outline.ts";
import { blankCanvas, loadImage, textureOf } from "./paint.ts";

/** An SVG has no pixels of its own, so it is given this many along its longer side. */
const VECTOR_PX = 512;
const MAX_IMAGE_PX = 4096;

/**
 * A picture as a prefab's look. A player's name and a hurt entity's health are shown with it. An item's
 * picture is also its icon in the inventory.
 */
export interface ImageLook {
  /** The address of any image that the browser reads. */
  image: string;
  /** In u. The height is in proportion. Unset, the image spans the entity's circle, or is stretched over its shape. */
  width?: number;
  /**
   * Stands the image on the entity's spot, mirrored when it faces left, which is the default for a character. Otherwise
   * it is seen from above, and turns with the entity. Either way, draw it facing right.
   */
  upright?: boolean;
  /** Unset, it is `upright` for what stands, `hull` for a platform and `deck` for the rest. */
  layer?: LayerName;
}

export async function loadImageLook(
  prefab: string,
  { image: url, width, upright, layer }: ImageLook,
  smooth: boolean,
  signal: AbortSignal,
): Promise<Look> {
  const what = `The look of ${prefab}`;
  if (typeof url !== "string") throw new Error(`${what} must be an address, { image } or a function`);
  if (width !== undefined && !(width > 0 && Number.isFinite(width)))
    throw new Error(`${what}: width must be a number of u above 0`);
  const image = await loadImage(url, what);
  const side = Math.max(image.width, image.height);
  const isVector = /\.svg($|[?#])|^data:image\/svg/i.test(url);
  const zoom = (isVector ? VECTOR_PX : Math.min(side, MAX_IMAGE_PX)) / side;
  const context = blankCanvas(image.width * zoom, image.height * zoom);
  context.drawImage(image, 0, 0, context.canvas.width, context.canvas.height);
  const texture = textureOf(context.canvas, smooth || isVector);
  signal.addEventListener("abort", () => texture.destroy(true));

  return (figure) => {
    const { entity, game } = figure;
    const stands = upright ?? entity.hasTag("character");
    const [left, top, across, down] = boxOf(entity);
    const sprite = new Sprite({ texture, anchor: { x: 0.5, y: stands ? 0.9 : 0.5 } });
    const size = (width ?? across) / texture.width;
    sprite.scale.set(size);
    if (stands) {
      figure.part(layer ?? "upright").addChild(sprite);
      figure.height = sprite.height * 0.4;
    } else {
      figure.body(layer ?? layerOf(entity)).addChild(sprite);
      sprite.position.set(left + across / 2, top + down / 2);
      if (width === undefined && entity.outline) sprite.setSize(across, down);
    }

    const label = figure.addLabel(entity === game.me ? "#ffe07a" : "#ffffff");
    const lift = sprite.height * sprite.anchor.y;
    const showHealth = figure.addHealthBar(Math.min(3.5, sprite.width), sprite.height - lift + 0.2);
    return () => {
      const rightward = Math.cos(figure.pose.rotation);
      if (stands && Math.abs(rightward) > 0.1) sprite.scale.x = Math.sign(rightward) * size;
      label(entity.hasTag("player") ? (entity.fields.name ?? "") : "", lift);
      showHealth();
    };
  };
}
