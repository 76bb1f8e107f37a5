import type { TargetedAction } from "../shared/actions.ts";
import type { AllFields } from "../shared/fields.ts";
import { toWorld } from "../shared/frames.ts";
import type { Point } from "../shared/geometry.ts";
import { parsePolygons } from "../shared/shape/polygons.ts";
import { Shape } from "../shared/shape/shape.ts";
import type { Tag } from "../shared/tags.ts";
import { InterpolationBuffer } from "./motion/interpolation-buffer.ts";

/** Something in the world, as the server last described it. For where to draw it, see `Game.pose`. */
export interface Entity {
  /** Unique in its world, across connections and restarts. It is never reused. */
  readonly id: number;
  /** The kind of thing, such as `sloop` or `chair`. */
  readonly prefab: string;
  /** Of its body or its deck, in u. For a shape, that of the enclosing circle. */
  readonly radius: number;
  /** The polygons whose union is its shape, in its own frame, or undefined for a circle. The same list until it changes. */
  readonly shape?: Point[][] | undefined;
  /** The boundary of that union, to draw: rings round it run from +x towards +z, and rings round its holes the other way. */
  readonly outline?: Point[][] | undefined;
  /** Where it is in the world. */
  readonly position: Point;
  /** Where it is in the frame of `platform`, or the same as `position` without one. */
  readonly localPosition: Point;
  /** The deck that it rides, if any. */
  readonly platform: Entity | undefined;
  /** The tags that it has. `Game.on` tells of changes, as `tag_added` and `tag_removed`. */
  readonly tags: ReadonlySet<Tag>;
  /**
   * Its synced values: numbers, texts, booleans or JSON, as the server's components returned them. A value is always
   * whole, although the server sends only the changed part of a large one.
   */
  readonly fields: Readonly<Partial<AllFields>>;
  /** The actions that it offers now, each with the distance from its centre within which it works. */
  readonly actions: ReadonlyMap<TargetedAction, number>;
  /** Whether it has a tag. */
  hasTag(tag: Tag): boolean;
}

/** A circle may have a game's own field of the same name, which is no shape or not one of its radius. */
function readShape(text: string, radius: number, before: Shape | undefined): Shape | undefined {
  try {
    const shape = Shape.of(parsePolygons(text, before?.parts), before);
    return Math.fround(shape.radius) === radius ? shape : undefined;
  } catch {
    return undefined;
  }
}

/** The library's own side of an entity. `x`, `z` and `rotation` are in the frame of its platform. */
export class Replica implements Entity {
  readonly id: number;
  readonly prefab: string;
  readonly tags = new Set<Tag>();
  readonly history = new InterpolationBuffer();
  fields: Partial<AllFields> = {};
  actions = new Map<TargetedAction, number>();
  platform: Replica | undefined;
  radius = 0;
  x = 0;
  z = 0;
  rotation = 0;
  shapeText: string | undefined;
  #geometry: Shape | undefined;
  /** The text that `#geometry` was read from. A new one is not read until it is needed, since most bots never ask. */
  #readText: string | undefined;

  constructor(id: number, prefab: string) {
    this.id = id;
    this.prefab = prefab;
  }

  get geometry(): Shape | undefined {
    const text = this.shapeText;
    if (text !== this.#readText)
      this.#geometry = text === undefined ? undefined : readShape(text, this.radius, this.#geometry);
    this.#readText = text;
    return this.#geometry;
  }

  get shape(): Point[][] | undefined {
    return this.geometry?.polygons as Point[][] | undefined;
  }

  get outline(): Point[][] | undefined {
    return this.geometry?.outline as Point[][] | undefined;
  }

  get position(): Point {
    return toWorld(this.platform, this);
  }

  get localPosition(): Point {
    return { x: this.x, z: this.z };
  }

  hasTag(tag: Tag): boolean {
    return this.tags.has(tag);
  }
}
