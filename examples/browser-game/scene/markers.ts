import type { Entity, Game, Point } from "keelson/client";
import { type Container, Sprite } from "pixi.js";
import { POINTER, RING, SPOT } from "../art/effects.ts";
import { HEADING } from "../art/hulls.ts";
import { bearing, clamp, polar } from "../maths.ts";
import { freePlaces } from "../play/seats.ts";
import type { Camera } from "./camera.ts";
import type { Frame, Setting } from "./figure.ts";

const COURSE_ARROWS = 4;

/** Signs in the world that are for this player alone. */
export class Markers {
  /** What the main key would act on. */
  focus: Entity | undefined;
  /** Where the guide sends the player. */
  goal: Entity | undefined;
  /** The seats whose free places are shown. */
  seats: Entity[] = [];
  /** Where a kit would be built. */
  site: Point | undefined;
  /** The heading last ordered from the wheel. */
  course: number | undefined;
  readonly #game: Game;
  readonly #camera: Camera;
  readonly #ring = new Sprite({ texture: RING.texture, tint: 0xffe07a });
  readonly #site = new Sprite({ texture: RING.texture, tint: 0x3d6cff, scale: 0.5 });
  readonly #pointer = new Sprite(POINTER.texture);
  readonly #marks: Container;
  /** As many as have ever been needed at once. */
  readonly #places: Sprite[] = [];
  readonly #arrows = Array.from({ length: COURSE_ARROWS }, () => new Sprite(HEADING.texture));

  constructor({ game, layers }: Setting, camera: Camera) {
    this.#game = game;
    this.#camera = camera;
    this.#marks = layers.marks;
    layers.marks.addChild(this.#ring, this.#site, ...this.#arrows);
    layers.signs.addChild(this.#pointer);
  }

  update({ time }: Frame): void {
    const game = this.#game;
    const { focus, goal, course } = this;
    put(this.#site, this.site);
    put(this.#ring, focus && game.pose(focus));
    this.#ring.scale.set(Math.max(0.5, focus?.radius ?? 0) + 0.3 + Math.sin(time * 5) * 0.04);

    put(this.#pointer, goal && game.pose(goal));
    if (goal) this.#aimPointer(game.pose(goal), 0.9 + Math.abs(Math.sin(time * 4)) * 0.45);

    this.#markPlaces();

    const boat = game.me.hasTag("steeringboat") ? game.me.platform : undefined;
    for (const [index, arrow] of this.#arrows.entries()) {
      const along = (index + (time % 1)) / COURSE_ARROWS;
      put(
        arrow,
        boat && course !== undefined
          ? polar(game.pose(boat), course, boat.radius + 1.8 + along * 4.5)
          : undefined,
      );
      arrow.rotation = course ?? 0;
      arrow.alpha = Math.sin(along * Math.PI);
    }
  }

  #markPlaces(): void {
    const places = this.seats.flatMap((seat) => freePlaces(this.#game, seat));
    while (this.#places.length < places.length)
      this.#places.push(this.#marks.addChild(new Sprite({ texture: SPOT.texture, tint: 0x7dff9a })));
    for (const [index, mark] of this.#places.entries()) put(mark, places[index]);
  }

  /** Above its goal, or at the edge of the screen and pointing the way there. */
  #aimPointer(at: Point, lift: number): void {
    const { x, z, halfWidth, halfHeight } = this.#camera;
    const seen = this.#camera.sees(at, 0);
    const tip = {
      x: clamp(at.x, x - halfWidth + lift, x + halfWidth - lift),
      z: clamp(at.z, z - halfHeight * 0.6, z + halfHeight * 0.6),
    };
    put(this.#pointer, seen ? { x: at.x, z: at.z - lift } : tip);
    this.#pointer.rotation = seen ? 0 : bearing(tip, at) - Math.PI / 2;
  }
}

function put(sprite: Sprite, at: Point | undefined): void {
  sprite.visible = at !== undefined;
  if (at) sprite.position.set(at.x, at.z);
}
