import { Container, ImageSource, Sprite, Texture } from "pixi.js";
import { blankCanvas } from "../art/pen.ts";
import { clamp, ease } from "../maths.ts";
import type { Figure, Frame } from "../scene/figure.ts";

const FONT = "700 26px system-ui, sans-serif";
const LINE_PX = 38;
const MAX_WIDTH_PX = 420;

/** Painted as plain text at twice its size. */
function textTexture(text: string, colour: string): Texture {
  const context = blankCanvas(1, LINE_PX);
  context.font = FONT;
  const width = Math.min(MAX_WIDTH_PX, context.measureText(text).width);
  context.canvas.width = 2 * Math.ceil(width / 2) + 12;
  Object.assign(context, { font: FONT, textBaseline: "middle", lineJoin: "round", lineWidth: 6 });
  Object.assign(context, { strokeStyle: "#14293cd0", fillStyle: colour });
  context.strokeText(text, 6, LINE_PX / 2, MAX_WIDTH_PX);
  context.fillText(text, 6, LINE_PX / 2, MAX_WIDTH_PX);
  return new Texture({ source: new ImageSource({ resource: context.canvas, resolution: 2 }) });
}

/** A line of text that keeps its size on the screen. Returns what sets it, and its place above the figure. */
export function addLabel(
  figure: Figure,
  colour = "#ffffff",
): (text: string, lift: number, frame: Frame) => void {
  const sprite = figure.part("labels").addChild(new Sprite({ anchor: { x: 0.5, y: 1 } }));
  let shown = "";
  let texture: Texture | undefined;
  figure.onDestroy(() => texture?.destroy(true));
  return (text, lift, { scale, seconds, labels }) => {
    if (text !== shown) {
      const old = texture;
      shown = text;
      texture = text ? textTexture(text, colour) : undefined;
      sprite.texture = texture ?? Texture.EMPTY;
      old?.destroy(true);
    }
    sprite.scale.set(clamp(scale / 32, 0.8, 1) / scale);
    sprite.y = -lift;
    const room = text !== "" && labels.claim(figure.pose.x, figure.pose.z - lift, sprite.width * 0.85);
    sprite.alpha = ease(sprite.alpha, room ? 1 : 0, 10, seconds);
    sprite.visible = sprite.alpha > 0.02;
  };
}

/** A bar that is hidden while its share is undefined. */
export function addGauge(
  figure: Figure,
  width: number,
  y: number,
): (share: number | undefined, tint: number) => void {
  let gauge: { bar: Container; fill: Sprite } | undefined;
  const build = (): { bar: Container; fill: Sprite } => {
    const bar = figure.part("labels").addChild(new Container({ x: -width / 2, y }));
    const texture = Texture.WHITE;
    bar.addChild(
      new Sprite({ texture, tint: 0x14293c, x: -0.05, y: -0.05, width: width + 0.1, height: 0.24 }),
    );
    return { bar, fill: bar.addChild(new Sprite({ texture })) };
  };
  return (share, tint) => {
    if (share !== undefined) gauge ??= build();
    if (!gauge) return;
    gauge.bar.visible = share !== undefined;
    gauge.fill.setSize(width * clamp(share ?? 0, 0, 1), 0.14);
    gauge.fill.tint = tint;
  };
}

/** Shows once something is hurt. */
export function addHealthBar(figure: Figure, width: number, y: number): () => void {
  const show = addGauge(figure, width, y);
  return () => {
    const { health = 1, maxHealth = 1 } = figure.entity.fields;
    const share = health / maxHealth;
    show(
      share < 1 && share > 0 ? share : undefined,
      share > 0.6 ? 0x74d66b : share > 0.3 ? 0xffc947 : 0xff6650,
    );
  };
}
