import type { Entity, Game, Point, Pose } from "keelson/client";
import { Container, Sprite } from "pixi.js";
import { LINE } from "../art/effects.ts";
import type { Art } from "../art/pen.ts";
import type { LabelSpace } from "./label-space.ts";
import type { LayerName, Layers } from "./layers.ts";
import type { Particles, Recipe } from "./particles.ts";

export interface Frame {
  /** Seconds since the page opened, and since the last frame. */
  time: number;
  seconds: number;
  /** CSS pixels for each u. */
  scale: number;
  labels: LabelSpace;
}

export type Animate = (frame: Frame) => void;

/** Gives a figure its sprites, and returns what moves them in each frame. */
export type Look = (figure: Figure) => Animate | undefined;

export interface Setting {
  game: Game;
  layers: Layers;
  particles: Particles;
}

/** The drawing of one entity. It has a part in each layer that it uses, and they all follow its pose. */
export class Figure {
  readonly entity: Entity;
  readonly game: Game;
  readonly particles: Particles;
  pose: Pose;
  /** How far up the screen its middle is drawn, for the pointer. */
  height = 0;
  /** Moves it forward among what stands at the same spot. */
  forward = 0;
  readonly #layers: Layers;
  readonly #parts = new Map<LayerName, Container>();
  readonly #cleanUps: (() => void)[] = [];

  constructor(entity: Entity, { game, layers, particles }: Setting) {
    this.entity = entity;
    this.game = game;
    this.particles = particles;
    this.#layers = layers;
    this.pose = game.pose(entity);
  }

  get parts(): ReadonlyMap<LayerName, Container> {
    return this.#parts;
  }

  part(layer: LayerName): Container {
    const part = this.#parts.get(layer) ?? this.#layers[layer].addChild(new Container());
    this.#parts.set(layer, part);
    return part;
  }

  add(to: LayerName | Container, art: Art, x = 0, y = 0): Sprite {
    return (typeof to === "string" ? this.part(to) : to).addChild(new Sprite({ texture: art.texture, x, y }));
  }

  /** Returns what stretches it between two points, given from the figure's own spot. */
  addLine(layer: LayerName, tint: number, width: number): (from: Point, to: Point) => void {
    const line = Object.assign(this.add(layer, LINE), { tint });
    return (from, to) => {
      line.position.set(from.x, from.z);
      line.rotation = Math.atan2(to.z - from.z, to.x - from.x);
      line.setSize(Math.hypot(to.x - from.x, to.z - from.z), 2 * width);
    };
  }

  /** Gives off particles at a mean rate. */
  shed(recipe: Recipe, perSecond: number, { seconds }: Frame, x = 0, z = 0): void {
    if (Math.random() < perSecond * seconds)
      this.particles.emit(recipe, { x: this.pose.x + x, z: this.pose.z + z });
  }

  place(): void {
    const { x, z } = this.pose;
    for (const part of this.#parts.values()) part.position.set(x, z);
    const upright = this.#parts.get("upright");
    if (upright) upright.zIndex = z + this.forward;
  }

  onDestroy(cleanUp: () => void): void {
    this.#cleanUps.push(cleanUp);
  }

  destroy(): void {
    for (const part of this.#parts.values()) part.destroy({ children: true });
    for (const cleanUp of this.#cleanUps) cleanUp();
  }
}
