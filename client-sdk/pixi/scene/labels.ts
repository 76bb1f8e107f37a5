import { Container, ImageSource, Sprite, Texture } from "pixi.js";
import { clamp, type Point } from "../../../shared/geometry.ts";
import { ease } from "../helpers.ts";
import type { Box, LabelSpace } from "./label-space.ts";
import { blankCanvas } from "./paint.ts";

const FONT = "700 26px system-ui, sans-serif";
const LINE_PX = 38;
const MAX_WIDTH_PX = 420;
/** The share of a label's width and height that its letters fill. */
const INK = { width: 0.85, height: 0.7 };
/** A label that stands below its entity leaves this much room for the feet and a health bar. */
const BELOW_U = 0.55;
/** A label goes back above its entity only when it has this much room to spare there, so that it does not flicker. */
const SPARE_U = 0.3;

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
  #lift = 0;
  #isBelow = false;
  #texture: Texture | undefined;

  constructor(parent: Container, colour: string) {
    parent.addChild(this.#sprite);
    this.#colour = colour;
  }

  set(text: string, lift: number): void {
    this.#lift = lift;
    if (text === this.#text) return;
    const old = this.#texture;
    this.#text = text;
    this.#texture = text ? textTexture(text, this.#colour) : undefined;
    this.#sprite.texture = this.#texture ?? Texture.EMPTY;
    old?.destroy(true);
  }

  /** Stands above its entity, or else below it. It fades while there is room in neither place. */
  place({ x, z }: Point, scale: number, seconds: number, space: LabelSpace, owner: object): void {
    const sprite = this.#sprite;
    sprite.scale.set(clamp(scale / 32, 0.8, 1) / scale);
    const [above, below] = [-this.#lift, BELOW_U + sprite.height];
    const boxAt = (y: number, spare = 0): Box => ({
      x,
      z: z + y - sprite.height / 2,
      width: sprite.width * INK.width + spare,
      height: sprite.height * INK.height + spare,
    });
    const choices = [boxAt(above, this.#isBelow ? SPARE_U : 0), boxAt(below), boxAt(above)];
    const choice = this.#text === "" ? -1 : space.claim(choices, owner);
    if (choice >= 0) this.#isBelow = choice === 1;
    sprite.y = this.#isBelow ? below : above;
    sprite.alpha = ease(sprite.alpha, choice >= 0 ? 1 : 0, 10, seconds);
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
