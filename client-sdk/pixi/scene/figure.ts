import { Container, type Texture } from "pixi.js";
import type { Pose } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import type { LabelSpace } from "./label-space.ts";
import { Gauge, Label } from "./labels.ts";
import type { LayerName, Layers } from "./layers.ts";
import { boxOf, pathOf } from "./outline.ts";
import { paint } from "./paint.ts";

/** The moment that is being drawn. */
export interface Frame {
  /** Seconds since the page opened. */
  time: number;
  /** Seconds since the last frame, and 0.25 at most. */
  seconds: number;
  /** CSS pixels for each u. */
  scale: number;
}

/** Brings a drawing up to date, once a frame. */
export type Animate = (frame: Frame) => void;

/**
 * Gives a figure its sprites, and may return what moves them. It is called when the entity comes on the screen, and
 * again when its size or shape changes. If either function throws, the error is reported once, and the prefab gets the
 * default look from then on.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: a look that never moves has no return statement.
export type Look = (figure: Figure) => Animate | void;

/** The drawing of one entity, in u, with x to the right and z (PixiJS's y) down the screen. */
export class Figure {
  /** What is drawn. */
  readonly entity: Entity;
  /** The game that it is in. */
  readonly game: Game;
  /** Where the entity is in this frame, in the world. */
  pose: Pose;
  /** How far up the screen its middle is drawn, in u. A click there finds it, and labels keep off a character's upper half. */
  height = 0;
  /** Added to its z when the layer `upright` is sorted. */
  forward = 0;
  readonly #layers: Layers;
  readonly #parts = new Map<LayerName, Container>();
  readonly #bodies = new Map<LayerName, Container>();
  readonly #labels: Label[] = [];
  readonly #cleanUps: (() => void)[] = [];

  /** @internal */
  constructor(entity: Entity, game: Game, layers: Layers) {
    this.entity = entity;
    this.game = game;
    this.#layers = layers;
    this.pose = game.pose(entity);
  }

  /** The parts that it has so far. */
  get parts(): ReadonlyMap<LayerName, Container> {
    return this.#parts;
  }

  /** Its container in a layer, which follows the entity and does not turn. What is put in it is destroyed with the figure. */
  part(layer: LayerName): Container {
    if (!Object.hasOwn(this.#layers, layer))
      throw new Error(`There is no layer ${layer}. The layers are ${Object.keys(this.#layers).join(", ")}`);
    const part = this.#parts.get(layer) ?? this.#layers[layer].addChild(new Container());
    this.#parts.set(layer, part);
    return part;
  }

  /** A container within `part(layer)` that also turns with the entity, so it is the frame of `entity.shape`. */
  body(layer: LayerName): Container {
    const body = this.#bodies.get(layer) ?? this.part(layer).addChild(new Container());
    this.#bodies.set(layer, body);
    return body;
  }

  /**
   * Does as `paint` for the entity's shape or circle, with `margin` u of room round it. `draw` is also given the outline
   * as a path, in the entity's own frame. The texture is destroyed with the figure.
   */
  paintShape(margin: number, draw: (context: CanvasRenderingContext2D, outline: Path2D) => void): Texture {
    const [left, top, width, height] = boxOf(this.entity);
    const extent = [left - margin, top - margin, width + 2 * margin, height + 2 * margin] as const;
    const texture = paint(extent, (context) => draw(context, pathOf(this.entity)));
    this.onDestroy(() => texture.destroy(true));
    return texture;
  }

  /**
   * Adds a line of plain text that keeps its size on the screen. While another label or a character's face is in its
   * way, it moves below the entity, or fades if there is no room there either. Returns a function that sets the text,
   * and how many u above the entity it stands.
   */
  addLabel(colour = "#ffffff"): (text: string, lift: number) => void {
    const label = new Label(this.part("labels"), colour);
    this.#labels.push(label);
    return (text, lift) => label.set(text, lift);
  }

  /** Adds a bar, `y` below the entity. Returns what fills it to a share from 0 to 1, or hides it with undefined. */
  addGauge(width: number, y: number): (share: number | undefined, tint: number) => void {
    let gauge: Gauge | undefined;
    return (share, tint) => {
      if (share !== undefined) gauge ??= new Gauge(this.part("labels"), width, y);
      gauge?.set(share, tint);
    };
  }

  /** Adds a gauge of the field `health`, which shows once the entity is hurt. Returns what brings it up to date. */
  addHealthBar(width: number, y: number): () => void {
    const show = this.addGauge(width, y);
    return () => {
      const { health = 1, maxHealth = 1 } = this.entity.fields;
      const share = health / maxHealth;
      show(
        share < 1 && share > 0 ? share : undefined,
        share > 0.6 ? 0x74d66b : share > 0.3 ? 0xffc947 : 0xff6650,
      );
    };
  }

  /** Runs `cleanUp` when the figure goes, as when the entity leaves the screen. */
  onDestroy(cleanUp: () => void): void {
    this.#cleanUps.push(cleanUp);
  }

  /** @internal The face is the upper half of a character that stands, or all of one that is seen from above. */
  keepFaceClear(space: LabelSpace): void {
    const { pose, height, entity } = this;
    const width = 2 * entity.radius;
    space.keepClear({ x: pose.x, z: pose.z - 1.5 * height, width, height: height || width }, this);
  }

  /** @internal */
  place(frame: Frame, space: LabelSpace): void {
    const { x, z, rotation } = this.pose;
    for (const part of this.#parts.values()) part.position.set(x, z);
    for (const body of this.#bodies.values()) body.rotation = rotation;
    for (const label of this.#labels) label.place(this.pose, frame.scale, frame.seconds, space, this);
    const upright = this.#parts.get("upright");
    if (upright) upright.zIndex = z + this.forward;
  }

  /** @internal */
  destroy(): void {
    for (const part of this.#parts.values()) part.destroy({ children: true });
    for (const label of this.#labels) label.destroy();
    for (const cleanUp of this.#cleanUps) cleanUp();
  }
}
