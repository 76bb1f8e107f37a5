import { Container, WebGLRenderer } from "pixi.js";
import type { Point } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import { drawGround, unlessPainted } from "../ground/ground.ts";
import { loadTiles } from "../ground/tiles.ts";
import { WorldArt } from "../ground/world-art.ts";
import { Camera } from "./camera.ts";
import { defaultLook } from "./default-look.ts";
import type { Animate, Look } from "./figure.ts";
import { Figures } from "./figures.ts";
import { type ImageLook, loadImageLook } from "./image-look.ts";
import { addLayers, type LayerName } from "./layers.ts";
import { Sharpness } from "./sharpness.ts";

/** After a stall, animations go on from where they were. */
const MAX_FRAME_SECONDS = 0.25;
const MIN_RESOLUTION = 0.25;
const MAX_RESOLUTION = 4;

/** The options of `createScene`. */
export interface SceneOptions {
  /**
   * Where to draw. The page's CSS must give it a size. After `destroy` it can take another scene, which keeps the first
   * one's `antialias`. Unset, a canvas is made that fills the window, and covers any element that CSS does not position.
   */
  canvas?: HTMLCanvasElement;
  /** The look of each prefab: an image's address, an image with its size, or a function. */
  looks?: Readonly<Record<string, string | ImageLook | Look>>;
  /** The look of every prefab that is not in `looks`. Unset, it is `defaultLook`. */
  otherwise?: Look;
  /** The address of the server, for the tiles of its map. Unset, it is the folder of the page. */
  server?: string;
  /**
   * `tiles`, the default, draws the server's Tiled map, or `plain` if it has none. `plain` is a colour for each kind of
   * terrain. `none` leaves the layer `terrain` to the game.
   *
   * With `tiles`, a cell that has no tile is drawn plain. So is a tile whose image is missing, and all of a world that
   * was saved with other terrain than the map has. Those two cases log a warning in the browser's console.
   */
  ground?: "tiles" | "plain" | "none";
  /** Blurs images and tiles as they are enlarged. Unset, their pixels stay sharp. */
  smooth?: boolean;
  /** Smooths the edges of PixiJS's `Graphics`, at some cost. It is off by default. Images and `paint` have no need of it. */
  antialias?: boolean;
  /** Device pixels for each CSS pixel, from 0.25 to 4. Unset, it is the screen's, and falls while frames are slow. */
  resolution?: number;
}

/** A game on a canvas. Get one from `createScene`. */
export class Scene {
  /** What is drawn. */
  readonly game: Game;
  /** Where it is drawn. */
  readonly canvas: HTMLCanvasElement;
  /** Which part of the world is shown. */
  readonly camera: Camera;
  /** For drawings that belong to no entity. They are in world coordinates, in u. */
  readonly layers: Readonly<Record<LayerName, Container>>;
  /** @internal The addresses of the looks that are images, by prefab. */
  readonly images = new Map<string, string>();
  readonly #renderer: WebGLRenderer;
  readonly #options: SceneOptions;
  readonly #life: AbortController;
  readonly #world = new Container();
  readonly #figures: Figures;
  readonly #sharpness = new Sharpness();
  readonly #listeners = new Set<Animate>();
  #drawnAt = performance.now();

  /** @internal */
  constructor(
    game: Game,
    renderer: WebGLRenderer,
    looks: ReadonlyMap<string, Look>,
    options: SceneOptions,
    life: AbortController,
  ) {
    const { otherwise = defaultLook } = options;
    this.game = game;
    this.canvas = renderer.canvas;
    this.camera = new Camera(game, life.signal);
    this.layers = addLayers(this.#world);
    this.#renderer = renderer;
    this.#options = options;
    this.#life = life;
    this.#figures = new Figures(game, this.layers, (prefab) => looks.get(prefab) ?? otherwise);
    this.#fit(0);
    requestAnimationFrame(() => this.#draw());
  }

  /** @internal Aborted by `destroy`. */
  get signal(): AbortSignal {
    return this.#life.signal;
  }

  /**
   * Calls `listener` in each frame, after the camera and the figures have moved. Returns a function that stops it. One
   * that throws is reported, and stopped.
   */
  onFrame(listener: Animate): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** What is drawn at a world point, of those that are `wanted`. Anything on a deck goes before the deck. */
  entityAt(point: Point, wanted: (entity: Entity) => boolean = () => true): Entity | undefined {
    return this.#figures.entityAt(point, wanted);
  }

  /** @internal Makes the figures of a prefab again in the next frame. */
  redraw(prefab: string): void {
    this.#figures.clear((entity) => entity.prefab === prefab);
  }

  /** Stops drawing, and frees all that the scene and its controls hold. The game stays connected. A second call does nothing. */
  destroy(): void {
    if (this.signal.aborted) return;
    this.#figures.clear();
    this.#life.abort();
    this.#world.destroy({ children: true });
    const { canvas } = this.#options;
    if (canvas) {
      // PixiJS would make the context lost. A canvas has only one, so no later scene could draw on it.
      delete this.#renderer.context.extensions.loseContext;
      this.#renderer.gl.clear(this.#renderer.gl.COLOR_BUFFER_BIT);
    }
    this.#renderer.destroy({ removeView: !canvas });
  }

  #draw(): void {
    if (this.signal.aborted) return;
    const { game, camera } = this;
    if (game.connection !== "closed") requestAnimationFrame(() => this.#draw());
    const now = performance.now();
    const seconds = Math.min(MAX_FRAME_SECONDS, (now - this.#drawnAt) / 1000);
    this.#drawnAt = now;
    game.update();
    this.#fit(seconds);

    const frame = { time: now / 1000, seconds, scale: camera.scale };
    this.#figures.update(camera, frame);
    for (const listener of this.#listeners) {
      try {
        listener(frame);
      } catch (error) {
        this.#listeners.delete(listener);
        reportError(error);
      }
    }
    if (this.signal.aborted) return;
    // Another scene may have used this canvas's context since the last frame, as when React mounts a component twice.
    if (this.#options.canvas) this.#renderer.resetState();
    this.#renderer.render(this.#world);
  }

  #fit(seconds: number): void {
    const { camera, canvas } = this;
    const { screen, resolution } = this.#renderer;
    const [width, height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    const wanted = this.#options.resolution ?? this.#sharpness.densityAfter(seconds);
    // The canvas has whole pixels, so at a low density its size is a little out.
    const resized = Math.abs(screen.width - width) > 2 || Math.abs(screen.height - height) > 2;
    if (resized || resolution !== wanted) this.#renderer.resize(width, height, wanted);
    camera.update(screen.width, screen.height, seconds);
    this.#world.scale.set(camera.scale);
    this.#world.position.copyFrom(camera.toScreen({ x: 0, z: 0 }));
  }
}

/**
 * Draws a game in every frame, until its connection closes or the scene is destroyed. It calls `game.update` itself.
 * When the player travels, it draws the new world, in plain colours until that world's tiles have loaded.
 * A map's tiles that cannot be loaded get a warning in the console, and plain colours in their place.
 *
 * @throws If an option is bad, a look's image cannot be loaded, or the browser has no WebGL.
 */
export async function createScene(game: Game, options: SceneOptions = {}): Promise<Scene> {
  const { canvas, ground = "tiles", smooth = false, antialias = false, resolution = 1 } = options;
  if (!["tiles", "plain", "none"].includes(ground)) throw new Error("ground must be tiles, plain or none");
  if (!(resolution >= MIN_RESOLUTION && resolution <= MAX_RESOLUTION))
    throw new Error(`resolution must be from ${MIN_RESOLUTION} to ${MAX_RESOLUTION}`);

  const life = new AbortController();
  const looks = new Map<string, Look>();
  const images = new Map<string, string>();
  const loadLook = async ([prefab, given]: [string, string | ImageLook | Look]): Promise<void> => {
    if (typeof given === "function") return void looks.set(prefab, given);
    const look = typeof given === "string" ? { image: given } : { ...given };
    looks.set(prefab, await loadImageLook(prefab, look, smooth, life.signal));
    images.set(prefab, look.image);
  };
  const load = (world: string, signal: AbortSignal) =>
    loadTiles(options.server ?? ".", world, smooth, signal);
  const art = ground === "tiles" ? new WorldArt(game, load, life.signal) : undefined;
  await Promise.all([art?.update(), ...Object.entries(options.looks ?? {}).map(loadLook)]);
  if (art) looks.set("wall", unlessPainted(looks.get("wall") ?? options.otherwise ?? defaultLook, art));

  const renderer = new WebGLRenderer();
  // The controls handle the pointer, so PixiJS's own events are left out.
  await renderer.init({ canvas, antialias, skipExtensionImports: true, background: 0x14293c });
  if (!canvas) {
    Object.assign(renderer.canvas.style, { position: "fixed", inset: 0, width: "100%", height: "100%" });
    document.body.prepend(renderer.canvas);
  }
  const scene = new Scene(game, renderer, looks, options, life);
  for (const [prefab, url] of images) scene.images.set(prefab, url);
  // Whether a wall needs a figure depends on the tiles, which come a moment after an arrival.
  if (art) art.onLoad = () => scene.redraw("wall");
  if (ground !== "none") scene.onFrame(drawGround(game, scene.layers.terrain, scene.camera, art));
  return scene;
}
