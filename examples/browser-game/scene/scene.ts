import type { Entity, Game, Point, Terrain } from "keelson/client";
import { Container, WebGLRenderer } from "pixi.js";
import { dress } from "../looks/index.ts";
import { distance } from "../maths.ts";
import { Camera } from "./camera.ts";
import { showCues } from "./cues.ts";
import { type Animate, Figure, type Frame, type Setting } from "./figure.ts";
import { LabelSpace } from "./label-space.ts";
import { addLayers } from "./layers.ts";
import { Markers } from "./markers.ts";
import { Particles } from "./particles.ts";
import { Scenery } from "./scenery.ts";
import { Sea } from "./sea.ts";
import { Sharpness } from "./sharpness.ts";

/** Room for a mast above, or a wake behind, something that is itself off the screen. */
const MARGIN_U = 6;
const WAKE_MARGIN_U = 14;
const LEAST_TARGET_U = 0.75;

export async function createRenderer(canvas: HTMLCanvasElement): Promise<WebGLRenderer> {
  const renderer = new WebGLRenderer();
  // The art has smooth edges already, and the page handles the pointer itself.
  await renderer.init({ canvas, antialias: false, skipExtensionImports: true, background: 0x1a76ab });
  return renderer;
}

/** Draws the world. Only what is on the screen has a figure. */
export class Scene {
  readonly camera: Camera;
  readonly markers: Markers;
  readonly #renderer: WebGLRenderer;
  readonly #world = new Container();
  readonly #setting: Setting;
  readonly #scenery: Scenery;
  readonly #figures = new Map<Entity, { figure: Figure; animate: Animate }>();
  readonly #sharpness = new Sharpness();
  #ground: { terrain: Terrain; sea: Sea } | undefined;

  constructor(game: Game, renderer: WebGLRenderer) {
    const layers = addLayers(this.#world);
    this.#renderer = renderer;
    this.#setting = { game, layers, particles: new Particles(layers) };
    this.#scenery = new Scenery(game, layers);
    this.camera = new Camera(game);
    this.markers = new Markers(this.#setting, this.camera);
    showCues(this.#setting, this.camera);
  }

  draw(time: number, seconds: number): void {
    const { camera } = this;
    const { screen } = this.#renderer;
    this.#fit(seconds);
    camera.update(screen.width, screen.height, seconds);
    this.#world.scale.set(camera.scale);
    this.#world.position.copyFrom(camera.toScreen({ x: 0, z: 0 }));

    const frame = { time, seconds, scale: camera.scale, labels: new LabelSpace(camera.scale) };
    this.#sea().update(camera, time);
    this.#scenery.update(camera, time, seconds);
    this.#drawEntities(frame);
    this.markers.update(frame);
    this.#setting.particles.update(seconds);
    this.#renderer.render(this.#world);
  }

  /** What is drawn at a point. Anything on a deck goes before the deck, and a berth comes last. */
  entityAt(point: Point, wanted: (entity: Entity) => boolean = () => true): Entity | undefined {
    let best: { entity: Entity; score: number } | undefined;
    for (const [entity, { figure }] of this.#figures) {
      const { x, z } = figure.pose;
      const gap = Math.min(distance(point, figure.pose), distance(point, { x, z: z - figure.height }));
      if (gap > Math.max(LEAST_TARGET_U, entity.radius) || !wanted(entity)) continue;
      const score = gap + (entity.hasTag("walkableplatform") ? 100 : 0) + (entity.hasTag("DECOR") ? 200 : 0);
      if (!best || score < best.score) best = { entity, score };
    }
    return best?.entity;
  }

  #fit(seconds: number): void {
    const { canvas, screen, resolution } = this.#renderer;
    const { clientWidth, clientHeight } = canvas;
    const wanted = this.#sharpness.densityAfter(seconds);
    // The canvas has whole pixels, so at a low density its size is a little out.
    const resized = Math.abs(screen.width - clientWidth) > 2 || Math.abs(screen.height - clientHeight) > 2;
    if (resized || resolution !== wanted) this.#renderer.resize(clientWidth, clientHeight, wanted);
  }

  /** A reconnection brings the terrain anew, and the world may have been made again meanwhile. */
  #sea(): Sea {
    const { terrain } = this.#setting.game;
    if (this.#ground?.terrain !== terrain) {
      this.#ground?.sea.destroy();
      this.#scenery.clear();
      this.#ground = { terrain, sea: new Sea(terrain) };
      this.#world.addChildAt(this.#ground.sea.mesh, 0);
    }
    return this.#ground.sea;
  }

  #drawEntities(frame: Frame): void {
    const { game } = this.#setting;
    for (const entity of this.#figures.keys())
      if (entity !== game.me && game.entities.get(entity.id) !== entity) this.#erase(entity);
    // The player goes first, so that its own name always has room.
    for (const entity of new Set([game.me, ...game.entities.values()])) {
      const pose = game.pose(entity);
      let drawn = this.#figures.get(entity);
      // It is kept a little further out than it is made, or one at the edge would be made over and over.
      const margin =
        entity.radius + (entity.hasTag("boat_moving") ? WAKE_MARGIN_U : MARGIN_U) + (drawn ? 4 : 0);
      if (!this.camera.sees(pose, margin)) {
        this.#erase(entity);
        continue;
      }
      if (!drawn) {
        const figure = new Figure(entity, this.#setting);
        drawn = { figure, animate: dress(figure) };
        this.#figures.set(entity, drawn);
      }
      drawn.figure.pose = pose;
      drawn.animate(frame);
      drawn.figure.place();
    }
  }

  #erase(entity: Entity): void {
    this.#figures.get(entity)?.figure.destroy();
    this.#figures.delete(entity);
  }
}
