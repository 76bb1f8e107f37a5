import type { z } from "zod";
import type { Fields } from "../../../../shared/fields.ts";
import type { Point } from "../../../../shared/geometry.ts";
import type { Phase } from "../tick.ts";
import type { Entity } from "./entity.ts";
import type { Listeners } from "./events.ts";
import type { TagRules } from "./tags.ts";
import type { Timer } from "./timers.ts";

/** Data is read through this view. `Entity.edit` is the one way to change it, so no change goes unsaved or unsent. */
export type Frozen<T> = T extends object ? { readonly [Key in keyof T]: Frozen<T[Key]> } : T;

export interface ComponentDefinition<Data> {
  /** Its key in a save, so it must never change. */
  name: string;
  /** Plain JSON data. The schema gives the defaults, checks each edit, and checks or migrates what is loaded. */
  data: z.ZodType<Data>;
  /** Components that must be there as long as this one is. */
  requires?: readonly AnyComponent[];
  /** Timers that stop when the component is removed. */
  timers?: readonly Timer[];
  /** Runs on `add`, and not on loading: a save holds all that it did. */
  added?(entity: Entity, data: Frozen<Data>): void;
  /** Runs once the component is gone, with what it held. */
  removed?(entity: Entity, data: Frozen<Data>): void;
  /**
   * Tags that the kernel keeps true, such as `lit: (data) => data.fuel > 0`, and that go when the component does. A function
   * may read the entity's data, tags, size, place and which timers run, and those of its riders, its occupants and what it holds.
   * It must change nothing. `setTag` does nothing to these tags while the entity has the component.
   */
  tags?: TagRules<Frozen<Data>>;
  /**
   * Reacts to a change, where `tags` and `fields` cannot. It runs before the next phase or command once the
   * data, or that of a component that it requires, has been edited, or the entity's tags, components, radius, shape,
   * holdings or occupants have changed. It runs after loading too, so it must change nothing when all is in line already.
   */
  changed?(entity: Entity, data: Frozen<Data>): void;
  /** The velocity of a platform that keeps its own, in u/s, with any radians a second that it turns. That of any other is measured from how it moves. */
  velocity?(data: Frozen<Data>): Point & { rotation?: number };
  /** Work for each tick, by phase, from `add` or `wake` until `sleep`. */
  tick?: { [Name in Phase]?: (entity: Entity) => void };
  /** Listeners for the events of entities that have this component. */
  on?: Listeners;
  /**
   * The schemas of what its hooks return, by hook. Any other result but undefined is that hook's fault. A hook whose
   * name starts with `whyNot`, or whose schema takes a reason, is a guard: when it fails, it gives `plugin_error`.
   */
  hookResults?: Record<string, z.ZodType>;
  /** What clients see. Each is read again when the entity's data or tags change; undefined hides it. */
  fields?: { [Name in keyof Fields]?: FieldReader<Data, Fields[Name]> };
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
  /** Its key in a save, so it must never change. */
  name: string;
  /** It must accept `{}`, which is how a new world's is made. */
  data: z.ZodType<Data>;
}

/** Declares a resource. `world.resource` throws unless a plugin lists it in `resources`. */
export const defineResource = <Data>(resource: Resource<Data>): Resource<Data> => resource;
