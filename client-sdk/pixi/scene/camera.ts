import { clamp, distance, type Point } from "../../../shared/geometry.ts";
import { ZOOM_STEP, ZOOM_STEPS } from "../../boat-camera.ts";
import { bounded } from "../../bounds.ts";
import type { Entity } from "../../entity.ts";
import type { Game } from "../../game.ts";
import { ease } from "../helpers.ts";

/** The side of a square with the screen's area, in u. */
const FIELD_U = 27;
const LEAST_PIXELS_PER_U = 24;
/** How much wider the view gets for each unit of `zoomcamera`. */
const WIDENING = 0.04;
/** A shaped deck that reaches further than this widens the view, by so much for each u and so much at most. */
const LONG_DECK = { from: 4, widening: 0.04, most: 1.5 };
const WALKING_PAN_GAIN = 5;
const CUT_U = 24;

/** Which part of the world is on the screen. It follows the player, and looks ahead of a moving deck. */
export class Camera {
  /** The world x at the middle of the canvas. */
  x = 0;
  /** The world z at the middle of the canvas. */
  z = 0;
  /** CSS pixels for each u. */
  scale = 1;
  /** From the middle of the canvas to its side, in u. */
  halfWidth = 0;
  /** From the middle of the canvas to its top, in u. */
  halfHeight = 0;
  readonly #game: Game;
  /** The character that it followed in the last frame. A journey replaces it. */
  #followed: Entity;
  #sailingZoom = 0;
  #ownZoom = 1;
  #widening = 1;

  /** @internal */
  constructor(game: Game, signal: AbortSignal) {
    this.#game = game;
    this.#followed = game.me;
    ({ x: this.x, z: this.z } = game.me.position);
    const stop = game.on("zoomcamera", ({ zoomout, zoom }) => {
      this.#sailingZoom = bounded(this.#sailingZoom + (zoomout ? zoom : -zoom), 0, ZOOM_STEP * ZOOM_STEPS);
    });
    signal.addEventListener("abort", stop);
  }

  /** Above 1 shows more of the world. The total is held within 0.55 and 2.2, and what is not a number is ignored. */
  zoomBy(factor: number): void {
    if (Number.isNaN(factor)) return;
    this.#ownZoom = clamp(this.#ownZoom * factor, 0.55, 2.2);
  }

  /** @internal */
  update(width: number, height: number, seconds: number): void {
    const game = this.#game;
    const deck = game.camera?.platform;
    const forDeck = deck?.shape
      ? clamp(1 + (deck.radius - LONG_DECK.from) * LONG_DECK.widening, 1, LONG_DECK.most)
      : 1;
    this.#widening = ease(
      this.#widening,
      this.#ownZoom * forDeck * (1 + this.#sailingZoom * WIDENING),
      5,
      seconds,
    );
    const wanted = Math.max(LEAST_PIXELS_PER_U, Math.sqrt(width * height) / FIELD_U) / this.#widening;
    // Any wider, and things would be seen to appear at the edge of the server's view.
    this.scale = Math.max(
      wanted,
      Math.min(LEAST_PIXELS_PER_U, Math.max(width, height) / 2 / game.tuning.viewRadius),
    );
    this.halfWidth = width / 2 / this.scale;
    this.halfHeight = height / 2 / this.scale;

    const goal = this.#goal();
    const gain = game.camera?.panGain ?? WALKING_PAN_GAIN;
    const cut = game.me !== this.#followed || distance(this, goal) > CUT_U;
    this.#followed = game.me;
    this.x = cut ? goal.x : ease(this.x, goal.x, gain, seconds);
    this.z = cut ? goal.z : ease(this.z, goal.z, gain, seconds);
  }

  /** Whether a world point is on the canvas, or within `margin` u of it. */
  sees({ x, z }: Point, margin = 0): boolean {
    return Math.abs(x - this.x) < this.halfWidth + margin && Math.abs(z - this.z) < this.halfHeight + margin;
  }

  /** The world point at so many CSS pixels from the top left corner of the canvas. */
  toWorld(x: number, y: number): Point {
    return { x: this.x - this.halfWidth + x / this.scale, z: this.z - this.halfHeight + y / this.scale };
  }

  /** Where a world point is, in CSS pixels from the top left corner of the canvas. */
  toScreen({ x, z }: Point): { x: number; y: number } {
    return { x: (x - this.x + this.halfWidth) * this.scale, y: (z - this.z + this.halfHeight) * this.scale };
  }

  #goal(): Point {
    const game = this.#game;
    const me = game.pose(game.me);
    if (!game.camera) return me;
    const { platform, offset } = game.camera;
    const deck = game.pose(platform);
    // On a narrow screen or a wide deck, looking ahead must not lose the player.
    const [across, down] = [this.halfWidth * 0.55, this.halfHeight * 0.45];
    return {
      x: clamp(deck.x + offset.x, me.x - across, me.x + across),
      z: clamp(deck.z + offset.z, me.z - down, me.z + down),
    };
  }
}
