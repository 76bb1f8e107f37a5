import type { z } from "zod";
import type { AllFields } from "../../../../shared/fields.ts";
import type { Point, Pose } from "../../../../shared/geometry.ts";
import type { Phase } from "../tick.ts";
import type { Entity } from "./entity.ts";
import type { Listeners } from "./events.ts";
import type { TagRules } from "./tags.ts";
import type { Timer } from "./timers.ts";

/** A read-only view of data. `Entity.edit` is the only way to change the data, so that every change is saved and sent. */
export type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;

/** What a component's `senseMotion` is told of the tick so far. */
export interface Motion {
  /**
   * How far beyond the entity's circle to search `world.space`, to find all that may have touched the entity in this tick,
   * or that carries something which may have.
   */
  readonly margin: number;
  /** An entity's world pose as the tick began. It is undefined if the entity has since appeared, been teleported or moved more than 64 u. */
  startOf(entity: Entity): Pose | undefined;
}

export interface ComponentDefinition<Data> {
  /** The component's key in a save, so it must never change. */
  name: string;
  /**
   * The schema of the component's data, which must be plain JSON. It gives the defaults, checks each edit, and checks or
   * migrates what is loaded.
   *
   * The schema must accept its own output unchanged, or else writing the data is an error. A key that you delete, or set
   * to undefined, takes its default by the end of the tick. A saved key that the schema no longer gives back is dropped
   * on loading, with a line in `world.warnings`.
   */
  data: z.ZodType<Data>;
  /** Components that the entity must have first. Dropping one of them drops this component too. */
  requires?: readonly AnyComponent[];
  /** The component's timers, from `defineTimer`. They stop when the component is removed. */
  timers?: readonly Timer[];
  /** Runs when the component is added to an entity. Loading does not run it, since the save holds all that it did. */
  added?(entity: Entity, data: Frozen<Data>): void;
  /** Runs after the component has been dropped or its entity removed, with the data that it held. */
  removed?(entity: Entity, data: Frozen<Data>): void;
  /**
   * Tags that follow from the data, such as `lit: (data) => data.fuel > 0`. A tag whose rule is `true` is there for as long
   * as the component is.
   *
   * - A function must change nothing. It may read its entity's components, tags, size and place, and whether a timer is
   *   running. It may read the same of the entity's riders, its occupants and what it holds.
   * - A function must not read a position, the tick, a timer's remaining time, a resource or any other entity, because
   *   Keelson does not ask again when those change. A function that declares only the `data` parameter is cheapest.
   * - `hasTag` gives the new answer straight after an edit. The events `tag_added` and `tag_removed` follow before the
   *   entity's next event, or before the next phase or command. Adding or dropping the component fires them at once.
   *   Tags that go are announced before tags that come, and families of tags come last.
   * - `addTag`, `removeTag` and `setTag` do nothing to the tag while the entity has the component. On other entities it is
   *   an ordinary tag, unless the plugin lists it in `tags` or `reservedTags`.
   * - If several components declare one tag, the entity has the tag when any of them says so.
   * - A name with a star is a family of tags. With `"*_burner": (data) => data.oil`, the oil `"whale"` gives the tag
   *   `whale_burner`, and `null` gives no tag.
   */
  tags?: TagRules<Frozen<Data>>;
  /**
   * Reacts to an edit that must do more than change a tag or a field, such as start a timer.
   *
   * It runs before the next phase or command, after any of these:
   * - The component's data has been edited, or the data of a component that it `requires`.
   * - The entity's tags, components, radius, shape, holdings or occupants have changed.
   * - The world has been loaded. A server runs the hook in the first tick, and opens the world even if the hook fails.
   *
   * The hook must therefore change nothing when there is nothing to do. Hooks that set each other off get 8 rounds.
   */
  changed?(entity: Entity, data: Frozen<Data>): void;
  /** Gives a platform's velocity in u/s, and its turning in radians a second. Without this, Keelson measures how it moves. */
  velocity?(data: Frozen<Data>): Point & { rotation?: number };
  /**
   * Runs before the membership phase, if the entity or anything near its circle has moved, appeared or vanished. Most games
   * want the prefab `zone`, which is built on this.
   *
   * The hook also runs after a load, and for some changes that are further off. It must therefore change nothing when
   * there is nothing to do.
   */
  senseMotion?(entity: Entity, motion: Motion): void;
  /** Work to do for the entity in each tick, by phase. It runs from `entity.add` or `entity.wake` until `entity.sleep`. */
  tick?: { [Name in Phase]?: (entity: Entity) => void };
  /** Listeners for the events of entities that have this component. */
  on?: Listeners;
  /**
   * For a component that calls hooks, the schema of what each hook returns. Any other result, except undefined, counts as a
   * failure of that hook.
   *
   * A hook whose name starts with `whyNot`, or whose schema takes a reason, is a guard: when it fails, it gives `plugin_error`.
   */
  hookResults?: Record<string, z.ZodType>;
  /**
   * The values that clients see, each as a function of the data. A function returns any JSON, or undefined to hide the field.
   *
   * A field is read again only when its entity's data or tags change, so it must not depend on anything else.
   */
  fields?: { [Name in keyof AllFields as Name | `keelson:${Name}`]?: FieldReader<Data, AllFields[Name]> };
}

// A method's parameters are checked loosely, which lets components of any data fit in one list.
type FieldReader<Data, Value> = { read(data: Frozen<Data>, entity: Entity): Value | undefined }["read"];

/** A kind of data that an entity can have, with the code that goes with it. See `defineComponent`. */
export interface Component<Data, Hooks = never> extends ComponentDefinition<Data> {
  /** @internal Its index in tables of components. */
  readonly slot: number;
  /** Gives a prefab this component's hooks. They are code, so they belong to the prefab and not to a save. */
  hooks(hooks: Partial<Hooks>): HookSet;
}

export type AnyComponent = Component<unknown>;

export interface HookSet {
  readonly component: AnyComponent;
  readonly hooks: unknown;
}

let slots = 0;

/** How many components have been declared so far. */
export const slotCount = (): number => slots;

/** Declares a component. Adding it to an entity throws unless a plugin lists it in `components`. */
export function defineComponent<Data, Hooks = never>(
  definition: ComponentDefinition<Data>,
): Component<Data, Hooks> {
  // Spelled out, so that every component has one shape and is read at full speed.
  const { name, data, requires, timers, added, removed, tags, changed, velocity, tick, on, fields } =
    definition;
  const component: Component<Data, Hooks> = {
    slot: slots++,
    name,
    data,
    requires,
    timers,
    added,
    removed,
    tags,
    changed,
    velocity,
    senseMotion: definition.senseMotion,
    tick,
    on,
    fields,
    hooks: (hooks) => ({ component, hooks }),
  };
  // Unknown keys are kept, so that a world can name them as it starts.
  return Object.assign(component, { ...definition, ...component });
}

/** Saved data that belongs to a whole world. */
export interface Resource<Data> {
  /** The resource's key in a save, so it must never change. */
  name: string;
  /** The schema of the data. Give every key a default, since a new world's data is made from `{}`. */
  data: z.ZodType<Data>;
}

/** Declares a resource. `world.resource` throws unless a plugin lists it in `resources`. */
export const defineResource = <Data>(resource: Resource<Data>): Resource<Data> => resource;
