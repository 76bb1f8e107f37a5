import { Container, Sprite, type Texture } from "pixi.js";
import { toWorld } from "../../../shared/frames.ts";
import { type Point, polar, TAU } from "../../../shared/geometry.ts";
import { gapTo, rimAt } from "../../../shared/shape/body.ts";
import type { Entity } from "../../entity.ts";
import { drawnBody } from "../scene/outline.ts";
import { paint } from "../scene/paint.ts";
import { isPlankRaft, PLANK_U, type Square, squareAt } from "./planks.ts";
import type { Sailor } from "./sailor.ts";
import { freePlaces } from "./seats.ts";

const COURSE_ARROWS = 4;

const ring = (radius: number, lineWidth: number): Texture =>
  paint(radius + lineWidth, (context) => {
    Object.assign(context, { strokeStyle: "#fff", lineWidth });
    context.arc(0, 0, radius, 0, TAU);
    context.stroke();
  });

const square = (): Texture =>
  paint(PLANK_U / 2, (context) => {
    Object.assign(context, { strokeStyle: "#fff", fillStyle: "#ffffff50", lineWidth: 0.09 });
    context.roundRect(0.08 - PLANK_U / 2, 0.08 - PLANK_U / 2, PLANK_U - 0.16, PLANK_U - 0.16, 0.12);
    context.fill();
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
  readonly #textures = { ring: ring(1, 0.09), spot: ring(0.24, 0.1), arrow: arrow(), square: square() };
  readonly #ring = new Sprite({ texture: this.#textures.ring, tint: 0xffe07a });
  readonly #site = new Sprite({ texture: this.#textures.ring, tint: 0x3d6cff, scale: 0.5 });
  readonly #squareAhead = new Sprite({ texture: this.#textures.square, tint: 0x3d6cff });
  readonly #squarePointed = new Sprite(this.#textures.square);
  /** As many as have ever been needed at once. */
  readonly #places: Sprite[] = [];
  readonly #arrows = Array.from({ length: COURSE_ARROWS }, () => new Sprite(this.#textures.arrow));

  constructor(sailor: Sailor, layer: Container) {
    this.#sailor = sailor;
    layer
      .addChild(this.#view)
      .addChild(this.#ring, this.#site, this.#squareAhead, this.#squarePointed, ...this.#arrows);
  }

  update(time: number, pointer: Point | undefined): void {
    const { game, course, site, steering } = this.#sailor;
    // A ring round the whole of a long thing would point at nothing.
    const focus = this.focus && !this.focus.outline ? this.focus : undefined;
    const ahead = this.#sailor.plankSite(site);
    const pointed = this.#sailor.plankSite(pointer) ?? this.#plankToTake(pointer);
    put(this.#site, ahead ? undefined : site);
    put(this.#squareAhead, ahead);
    put(this.#squarePointed, pointed);
    this.#squarePointed.tint = site ? 0xffffff : 0xff6650;
    put(this.#ring, focus && game.pose(focus));
    this.#ring.scale.set(Math.max(0.5, focus?.radius ?? 0) + 0.3 + Math.sin(time * 5) * 0.04);

    const places = this.seats.flatMap((seat) => freePlaces(game, seat));
    while (this.#places.length < places.length)
      this.#places.push(this.#view.addChild(new Sprite({ texture: this.#textures.spot, tint: 0x7dff9a })));
    for (const [index, mark] of this.#places.entries()) put(mark, places[index]);

    const boat = steering ? game.me.platform : undefined;
    const hull = boat && drawnBody(game, boat);
    const rim =
      hull && course !== undefined
        ? polar(hull, course, rimAt(hull, course - hull.rotation).reach)
        : undefined;
    for (const [index, mark] of this.#arrows.entries()) {
      const along = (index + (time % 1)) / COURSE_ARROWS;
      put(mark, rim && polar(rim, course ?? 0, 1.8 + along * 4.5));
      mark.rotation = course ?? 0;
      mark.alpha = Math.sin(along * Math.PI);
    }
  }

  destroy(): void {
    this.#view.destroy({ children: true });
    for (const texture of Object.values(this.#textures)) texture.destroy(true);
  }

  #plankToTake(pointer: Point | undefined): Square | undefined {
    const { game, doubt } = this.#sailor;
    if (doubt) return squareAt(game, doubt.raft, toWorld(game.pose(doubt.raft), doubt.plank));
    const raft = game.me.platform;
    if (!pointer || !raft || !isPlankRaft(this.#sailor.game, raft) || !this.#sailor.chosenFor("hammer"))
      return undefined;
    return gapTo(drawnBody(game, raft), pointer) <= 0 ? squareAt(game, raft, pointer) : undefined;
  }
}

function put(sprite: Sprite, at: (Point & { rotation?: number }) | undefined): void {
  sprite.visible = at !== undefined;
  if (at) sprite.position.set(at.x, at.z);
  sprite.rotation = at?.rotation ?? 0;
}
