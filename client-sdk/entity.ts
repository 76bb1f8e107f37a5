import type { TargetedAction } from "../shared/actions.ts";
import type { Fields } from "../shared/fields.ts";
import { toWorld } from "../shared/frames.ts";
import type { Point } from "../shared/geometry.ts";
import type { Tag } from "../shared/tags.ts";
import { InterpolationBuffer } from "./motion/interpolation-buffer.ts";

/** Something in the world, as the server last described it. For where to draw it, see `Game.pose`. */
export interface Entity {
  readonly id: number;
  readonly prefab: string;
  readonly radius: number;
  /** In the world. */
  readonly position: Point;
  /** In the frame of `platform`, or the same as `position` without one. */
  readonly localPosition: Point;
  readonly platform: Entity | undefined;
  readonly tags: ReadonlySet<Tag>;
  readonly fields: Readonly<Partial<Fields>>;
  /** The actions that it offers now, each with the distance from its centre within which it works. */
  readonly actions: ReadonlyMap<TargetedAction, number>;
  hasTag(tag: Tag): boolean;
}

/** The library's own side of an entity. `x`, `z` and `rotation` are in the frame of its platform. */
export class Replica implements Entity {
  readonly id: number;
  readonly prefab: string;
  readonly tags = new Set<Tag>();
  readonly history = new InterpolationBuffer();
  fields: Partial<Fields> = {};
  actions = new Map<TargetedAction, number>();
  platform: Replica | undefined;
  radius = 0;
  x = 0;
  z = 0;
  rotation = 0;

  constructor(id: number, prefab: string) {
    this.id = id;
    this.prefab = prefab;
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
