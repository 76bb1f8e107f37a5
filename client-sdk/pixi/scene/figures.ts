import { distance, type Point } from "../../../shared/geometry.ts";
import { gapTo } from "../../../shared/shape/body.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import type { Camera } from "./camera.ts";
import { defaultLook } from "./default-look.ts";
import { type Animate, Figure, type Frame, type Look } from "./figure.ts";
import { LabelSpace } from "./label-space.ts";
import type { Layers } from "./layers.ts";
import { drawnBody } from "./outline.ts";

/** Room for a mast above, or a wake behind, something that is itself off the screen. */
const MARGIN_U = 6;
const WAKE_MARGIN_U = 14;
const LEAST_TARGET_U = 0.75;
/** A thin wall is found from this far off. */
const THIN_TARGET_U = 0.2;

interface Drawn {
  figure: Figure;
  animate?: Animate;
  /** The size and shape that it was made for. */
  radius: number;
  outline: unknown;
}

/** The figures of a scene. Only what is on the screen has one. */
export class Figures {
  readonly #game: Game;
  readonly #layers: Layers;
  readonly #lookOf: (prefab: string) => Look;
  readonly #drawn = new Map<Entity, Drawn>();
  /** Prefabs whose look has thrown. It would only throw again in every frame. */
  readonly #broken = new Set<string>();

  constructor(game: Game, layers: Layers, lookOf: (prefab: string) => Look) {
    this.#game = game;
    this.#layers = layers;
    this.#lookOf = lookOf;
  }

  update(camera: Camera, frame: Frame): void {
    const game = this.#game;
    const space = new LabelSpace();
    for (const [entity, { figure, radius, outline }] of this.#drawn) {
      const gone = entity !== game.me && game.entities.get(entity.id) !== entity;
      if (gone || radius !== entity.radius || outline !== entity.outline) this.#erase(entity);
      else if (entity.hasTag("character")) figure.keepFaceClear(space);
    }
    // The player goes first, so that no other name takes the room of its own.
    for (const entity of new Set([game.me, ...game.entities.values()])) {
      const pose = game.pose(entity);
      const reach = entity.radius + (entity.hasTag("boat_moving") ? WAKE_MARGIN_U : MARGIN_U);
      // It is kept a little further out than it is made, or one at the edge would be made over and over.
      if (!camera.sees(pose, reach + (this.#drawn.has(entity) ? 4 : 0))) {
        this.#erase(entity);
        continue;
      }
      try {
        const { figure, animate } = this.#drawn.get(entity) ?? this.#make(entity);
        figure.pose = pose;
        animate?.(frame);
        figure.place(frame, space);
      } catch (cause) {
        this.#erase(entity);
        if (!this.#broken.has(entity.prefab))
          reportError(new Error(`The look of ${entity.prefab} failed: ${cause}`, { cause }));
        this.#broken.add(entity.prefab);
      }
    }
  }

  entityAt(point: Point, wanted: (entity: Entity) => boolean): Entity | undefined {
    let best: { entity: Entity; score: number } | undefined;
    for (const [entity, { figure, outline }] of this.#drawn) {
      const { x, z } = figure.pose;
      const gap = Math.min(distance(point, figure.pose), distance(point, { x, z: z - figure.height }));
      const isDeck = entity.hasTag("walkableplatform");
      const hit = outline
        ? gapTo(drawnBody(this.#game, entity), point) <= (isDeck ? 0 : THIN_TARGET_U)
        : gap <= Math.max(LEAST_TARGET_U, entity.radius);
      if (!hit || !wanted(entity)) continue;
      const isBackdrop = entity.hasTag("DECOR") || entity.hasTag("keelson:zone");
      const score = gap + (isDeck ? 100 : 0) + (isBackdrop ? 200 : 0);
      if (!best || score < best.score) best = { entity, score };
    }
    return best?.entity;
  }

  clear(which: (entity: Entity) => boolean = () => true): void {
    for (const entity of this.#drawn.keys()) if (which(entity)) this.#erase(entity);
  }

  #make(entity: Entity): Drawn {
    const figure = new Figure(entity, this.#game, this.#layers);
    const drawn: Drawn = { figure, radius: entity.radius, outline: entity.outline };
    this.#drawn.set(entity, drawn);
    const animate = (this.#broken.has(entity.prefab) ? defaultLook : this.#lookOf(entity.prefab))(figure);
    // A one-line look returns whatever `addChild` did.
    if (typeof animate === "function") drawn.animate = animate;
    return drawn;
  }

  #erase(entity: Entity): void {
    const figure = this.#drawn.get(entity)?.figure;
    this.#drawn.delete(entity);
    figure?.destroy();
  }
}
