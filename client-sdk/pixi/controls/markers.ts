import { Container, Sprite, type Texture } from "pixi.js";
import { type Point, polar, TAU } from "../../../shared/geometry.ts";
import type { Entity } from "../../entity.ts";
import { outlineOf } from "../scene/outline.ts";
import { paint } from "../scene/paint.ts";
import type { Sailor } from "./sailor.ts";
import { freePlaces } from "./seats.ts";

const COURSE_ARROWS = 4;

const ring = (radius: number, lineWidth: number): Texture =>
  paint(radius + lineWidth, (context) => {
    Object.assign(context, { strokeStyle: "#fff", lineWidth });
    context.arc(0, 0, radius, 0, TAU);
    context.stroke();
  });

const arrow = (): Texture =>
  paint(0.45, (context) => {
    const path = new Path2D("M-.25 -.34 L.32 0 L-.25 .34 L-.1 0Z");
    Object.assign(context, { fillStyle: "#ffc947", strokeStyle: "#38261f", lineWidth: 0.045 });
    context.fill(path);
    context.stroke(path);
  });

/** Signs in the world that are for this player alone: what a key would act on, free seats, a kit's site and the course. */
export class Markers {
  /** What the main key would act on. */
  focus: Entity | undefined;
  /** The seats whose free places are shown. */
  seats: Entity[] = [];
  readonly #sailor: Sailor;
  readonly #view = new Container();
  readonly #textures = { ring: ring(1, 0.09), spot: ring(0.24, 0.1), arrow: arrow() };
  readonly #ring = new Sprite({ texture: this.#textures.ring, tint: 0xffe07a });
  readonly #site = new Sprite({ texture: this.#textures.ring, tint: 0x3d6cff, scale: 0.5 });
  /** As many as have ever been needed at once. */
  readonly #places: Sprite[] = [];
  readonly #arrows = Array.from({ length: COURSE_ARROWS }, () => new Sprite(this.#textures.arrow));

  constructor(sailor: Sailor, layer: Container) {
    this.#sailor = sailor;
    layer.addChild(this.#view).addChild(this.#ring, this.#site, ...this.#arrows);
  }

  update(time: number): void {
    const { game, course, site, steering } = this.#sailor;
    // A ring round the whole of a long thing would point at nothing.
    const focus = this.focus && !outlineOf(this.focus) ? this.focus : undefined;
    put(this.#site, site);
    put(this.#ring, focus && game.pose(focus));
    this.#ring.scale.set(Math.max(0.5, focus?.radius ?? 0) + 0.3 + Math.sin(time * 5) * 0.04);

    const places = this.seats.flatMap((seat) => freePlaces(game, seat));
    while (this.#places.length < places.length)
      this.#places.push(this.#view.addChild(new Sprite({ texture: this.#textures.spot, tint: 0x7dff9a })));
    for (const [index, mark] of this.#places.entries()) put(mark, places[index]);

    const boat = steering ? game.me.platform : undefined;
    for (const [index, mark] of this.#arrows.entries()) {
      const along = (index + (time % 1)) / COURSE_ARROWS;
      const shown = boat && course !== undefined;
      put(mark, shown ? polar(game.pose(boat), course, boat.radius + 1.8 + along * 4.5) : undefined);
      mark.rotation = course ?? 0;
      mark.alpha = Math.sin(along * Math.PI);
    }
  }

  destroy(): void {
    this.#view.destroy({ children: true });
    for (const texture of Object.values(this.#textures)) texture.destroy(true);
  }
}

function put(sprite: Sprite, at: Point | undefined): void {
  sprite.visible = at !== undefined;
  if (at) sprite.position.set(at.x, at.z);
}
