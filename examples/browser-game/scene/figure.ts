import type { Point } from "keelson/client";
import type { Animate, Figure as BareFigure, Frame, LayerName } from "keelson/pixi";
import { type Container, Sprite } from "pixi.js";
import { LINE } from "../art/effects.ts";
import type { Art } from "../art/pen.ts";
import type { Particles, Recipe } from "./particles.ts";

/** The library's figure, with what this game's looks draw by. */
export interface Figure extends BareFigure {
  readonly particles: Particles;
  add(to: LayerName | Container, art: Art, x?: number, y?: number): Sprite;
  /** Returns what stretches it between two points, given from the figure's own spot. */
  addLine(layer: LayerName, tint: number, width: number): (from: Point, to: Point) => void;
  /** Gives off particles at a mean rate. */
  shed(recipe: Recipe, perSecond: number, frame: Frame, x?: number, z?: number): void;
}

export type Look = (figure: Figure) => Animate | undefined;

export function equip(figure: BareFigure, particles: Particles): Figure {
  const add: Figure["add"] = (to, { texture }, x = 0, y = 0) =>
    (typeof to === "string" ? figure.part(to) : to).addChild(new Sprite({ texture, x, y }));

  const addLine: Figure["addLine"] = (layer, tint, width) => {
    const line = Object.assign(add(layer, LINE), { tint });
    return (from, to) => {
      line.position.set(from.x, from.z);
      line.rotation = Math.atan2(to.z - from.z, to.x - from.x);
      line.setSize(Math.hypot(to.x - from.x, to.z - from.z), 2 * width);
    };
  };

  const shed: Figure["shed"] = (recipe, perSecond, { seconds }, x = 0, z = 0) => {
    if (Math.random() < perSecond * seconds)
      particles.emit(recipe, { x: figure.pose.x + x, z: figure.pose.z + z });
  };

  return Object.assign(figure, { particles, add, addLine, shed });
}
