import { paint } from "keelson/pixi";
import type { Texture } from "pixi.js";
import { TAU } from "../maths.ts";

export const INK = "#38261f";
const SHADE = "#10283a38";
export const WOOD = "#b97f48";
export const DARK_WOOD = "#7d4e2d";
export const PALE_WOOD = "#e0b578";
export const IRON = "#66778a";
export const ROPE = "#f0dca8";
export const GOLD = "#ffc947";
export const RED = "#e2553f";
export const KELP = "#3f8f4f";
export const CREAM = "#fff6e0";

/** Draws on a canvas in world units. Shapes get an outline of `ink`, unless it is null. */
export class Pen {
  readonly context: CanvasRenderingContext2D;
  ink: string | null = INK;
  weight = 0.045;

  constructor(context: CanvasRenderingContext2D) {
    this.context = context;
  }

  /** `outline` is in the syntax of an SVG path. */
  shape(outline: string | Path2D, fill: string | CanvasGradient): void {
    const path = new Path2D(outline);
    this.context.fillStyle = fill;
    this.context.fill(path);
    if (this.ink) this.line(path, this.ink, this.weight);
  }

  line(path: string | Path2D, colour: string, width: number): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke(new Path2D(path));
  }

  /** A thick line with an outline. */
  rod(path: string | Path2D, colour: string, width: number): void {
    if (this.ink) this.line(path, this.ink, width + 2 * this.weight);
    this.line(path, colour, width);
  }

  disc(x: number, y: number, radius: number, fill: string | CanvasGradient): void {
    this.shape(circle(radius, x, y), fill);
  }

  oval(x: number, y: number, across: number, down: number, fill: string, turn = 0): void {
    const path = new Path2D();
    path.ellipse(x, y, across, down, turn, 0, TAU);
    this.shape(path, fill);
  }

  box(x: number, y: number, width: number, height: number, fill: string, corner = 0.04): void {
    const path = new Path2D();
    path.roundRect(x, y, width, height, corner);
    this.shape(path, fill);
  }

  letter(text: string, height: number, fill: string): void {
    // Browsers have a least font size, so the glyphs are drawn large and scaled down.
    this.at({ scale: height / 100 }, () => {
      Object.assign(this.context, { font: "800 100px system-ui, sans-serif", fillStyle: fill });
      Object.assign(this.context, { textAlign: "center", textBaseline: "middle" });
      this.context.fillText(text, 0, 4);
    });
  }

  /** Colours in even steps from one radius to another. */
  glow(from: number, to: number, ...colours: string[]): CanvasGradient {
    const gradient = this.context.createRadialGradient(0, 0, from, 0, 0, to);
    for (const [step, colour] of colours.entries())
      gradient.addColorStop(step / (colours.length - 1), colour);
    return gradient;
  }

  /** Draws with no outlines. */
  flat(draw: () => void): void {
    const { ink } = this;
    this.ink = null;
    draw();
    this.ink = ink;
  }

  shadow(x: number, y: number, across: number, down: number): void {
    this.flat(() => this.oval(x, y, across, down, SHADE));
  }

  at({ x = 0, y = 0, turn = 0, scale = 1 }, draw: () => void): void {
    this.context.save();
    this.context.translate(x, y);
    this.context.rotate(turn);
    this.context.scale(scale, scale);
    draw();
    this.context.restore();
  }

  /** Draws `count` times, turned evenly about the origin. */
  around(count: number, draw: (index: number) => void): void {
    for (let index = 0; index < count; index++) this.at({ turn: (index * TAU) / count }, () => draw(index));
  }

  within(path: Path2D, draw: () => void): void {
    this.at({}, () => {
      this.context.clip(path);
      draw();
    });
  }
}

export function circle(radius: number, x = 0, y = 0): Path2D {
  const path = new Path2D();
  path.arc(x, y, Math.max(0, radius), 0, TAU);
  return path;
}

/** The left, top, width and height of a drawing about its origin, or one number for a square that reaches so far. */
type Extent = number | readonly [number, number, number, number];

/** A drawing, which is painted when it is first shown. */
export class Art {
  readonly draw: (pen: Pen) => void;
  readonly #extent: Extent;
  #texture: Texture | undefined;

  constructor(extent: Extent, draw: (pen: Pen) => void) {
    this.draw = draw;
    this.#extent = extent;
  }

  /** It measures in world units, so a sprite needs no scale. */
  get texture(): Texture {
    this.#texture ??= paint(this.#extent, (context) => this.draw(new Pen(context)));
    return this.#texture;
  }

  /** A copy to put in the page. */
  icon(): HTMLCanvasElement {
    const { resource, width, height } = this.texture.source;
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d")?.drawImage(resource, 0, 0);
    return canvas;
  }
}
