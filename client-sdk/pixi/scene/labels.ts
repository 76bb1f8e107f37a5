import { Container, ImageSource, Sprite, Texture } from "pixi.js";
import { clamp, type Point } from "../../../shared/geometry.ts";
import { ease } from "../helpers.ts";
import type { LabelSpace } from "./label-space.ts";
import { blankCanvas } from "./paint.ts";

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

/** A line of text that keeps its size on the screen. */
export class Label {
  readonly #sprite = new Sprite({ anchor: { x: 0.5, y: 1 } });
  readonly #colour: string;
  #text = "";
  #texture: Texture | undefined;

  constructor(parent: Container, colour: string) {
    parent.addChild(this.#sprite);
    this.#colour = colour;
  }

  set(text: string, lift: number): void {
    this.#sprite.y = -lift;
    if (text === this.#text) return;
    const old = this.#texture;
    this.#text = text;
    this.#texture = text ? textTexture(text, this.#colour) : undefined;
    this.#sprite.texture = this.#texture ?? Texture.EMPTY;
    old?.destroy(true);
  }

  place({ x, z }: Point, scale: number, seconds: number, space: LabelSpace): void {
    const sprite = this.#sprite;
    sprite.scale.set(clamp(scale / 32, 0.8, 1) / scale);
    const room = this.#text !== "" && space.claim(x, z + sprite.y, sprite.width * 0.85);
    sprite.alpha = ease(sprite.alpha, room ? 1 : 0, 10, seconds);
    sprite.visible = sprite.alpha > 0.02;
  }

  destroy(): void {
    this.#texture?.destroy(true);
  }
}

/** A bar that is hidden while its share is undefined. */
export class Gauge {
  readonly #bar: Container;
  readonly #fill = new Sprite(Texture.WHITE);
  readonly #width: number;

  constructor(parent: Container, width: number, y: number) {
    const back = { texture: Texture.WHITE, tint: 0x14293c, x: -0.05, y: -0.05 };
    this.#width = width;
    this.#bar = parent.addChild(new Container({ x: -width / 2, y }));
    this.#bar.addChild(new Sprite({ ...back, width: width + 0.1, height: 0.24 }), this.#fill);
  }

  set(share: number | undefined, tint: number): void {
    this.#bar.visible = share !== undefined;
    this.#fill.setSize(this.#width * clamp(share ?? 0, 0, 1), 0.14);
    this.#fill.tint = tint;
  }
}
