import type { z } from "zod";
import type { ActionName } from "../../../../shared/actions.ts";
import type { GameEvents } from "../../../../shared/events.ts";
import type { AllFields } from "../../../../shared/fields.ts";
import type { Tag } from "../../../../shared/tags.ts";
import type { AnyAction, Refusal, Request } from "../commands/action.ts";
import type { BackendCommand } from "../commands/backend-command.ts";
import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import type { Audience, Listeners, ServerEvents } from "../entities/events.ts";
import type { Prefab } from "../entities/prefab.ts";
import type { PlaceKind } from "../relations/occupancy.ts";
import type { Phase } from "../tick.ts";
import type { World } from "../world.ts";

/** A set of rules, with all that it declares. The built-in mechanics are plugins too. No two plugins may declare the same name. */
export interface Plugin {
  /** The name that saves, recordings and other plugins' `needs` use. */
  name: string;
  /** The names of the plugins and mechanics that this plugin cannot work without. A world that lacks one does not start. */
  needs?: readonly string[];
  /**
   * The numbers that a game can change, by group and name, each from `tunable`. Read them from `world.tuning`.
   *
   * A plugin may add a name to a built-in group. A name that is declared twice, or has no default, is refused at start-up.
   */
  tuning?: Record<string, Record<string, z.ZodType>>;
  /** The plugin's components, from `defineComponent`. Their tick work runs in this order. */
  components?: readonly AnyComponent[];
  /** The plugin's data for a whole world, from `defineResource`. */
  resources?: readonly Resource<unknown>[];
  /** What can be spawned, from `definePrefab`, `defineItem` or `defineKit`. */
  prefabs?: readonly Prefab[];
  /** What characters can try, from `defineAction`. */
  actions?: readonly AnyAction[];
  /** What the game's backend can ask for, from `defineCommand`. */
  commands?: readonly BackendCommand[];
  /** Fields, of any plugin, that are sent only to the player that has them. A name that is no field is refused. */
  privateFields?: readonly (keyof AllFields)[];
  /** The plugin's kinds of place, from `definePlace`. */
  places?: readonly PlaceKind[];
  /** The tags that show the plugin's state, which a map or an operator then cannot set. `*_word` stands for all tags that end in `_word`. */
  tags?: readonly Tag[];
  /** Tags that only this plugin's components and places can give. `setTag` does nothing to them on any entity. */
  reservedTags?: readonly Tag[];
  /** Tags that make a character busy, so that its actions are refused with `busy`. */
  busyTags?: readonly Tag[];
  /**
   * The events that clients are sent, each for `"viewers"`, `"crew"`, `"self"` or `"world"`. Any other event stays on the server.
   *
   * If a server-only event of yours has the name of a newer built-in one, list it as `undefined`. Your listeners then hear only yours.
   */
  events?: { [Name in keyof GameEvents]?: Audience } & {
    [Name in Exclude<keyof ServerEvents, keyof GameEvents>]?: undefined;
  };
  /** Listeners for the events of every entity. */
  on?: Listeners;
  /** Work to do for the whole world in each tick, by phase. Plugins run in the order listed, each after its own components. */
  tick?: { [Name in Phase]?: (world: World) => void };
  /** By action name, a function that can refuse the action after its own checks have passed. It must change nothing. */
  veto?: { [Name in ActionName]?: (request: Request<Name>) => Refusal };
  /** Returns a reason to keep an entity off a deck, whether it would hop, sit, log in or be put there. It must change nothing. */
  whyNotBoard?(entity: Entity, deck: Entity): Refusal;
  /**
   * Returns a reason to keep an entity from going to `to`, which is a world's name or a wildcard. It must change nothing.
   *
   * `entity` is the one that was given to `transfer`, or that entered a gate. `travellers` is all that would go: that
   * entity, its passengers, absent ones too, and their cargo. To bar one passenger, look for it there.
   */
  whyNotTransfer?(entity: Entity, to: string, travellers: readonly Entity[]): Refusal;
  /** Runs at the start of the membership phase for each entity that has moved, or that `world.unsettle` has listed. */
  moved?(entity: Entity): void;
  /** By action name, a function that runs after the action has succeeded. */
  after?: { [Name in ActionName]?: (request: Request<Name>) => void };
  /**
   * Runs each time a world is opened, new or saved, before anyone joins. Use it to add your components to the
   * entities that are already there. It must change nothing when there is nothing to do.
   */
  opened?(world: World): void;
  /**
   * Checks a world that has just been loaded. It also runs for copies that are thrown away.
   *
   * Throwing an `Error` marks the save as damaged, so a server tries an older one. A `TypeError`, `ReferenceError` or
   * `RangeError` is taken for a bug in the plugin, and only refuses the save.
   */
  loaded?(world: World): void;
}

/** Declares a plugin. A world refuses to start if a name in it clashes, or one that it `needs` is missing. */
export const definePlugin = (plugin: Plugin): Plugin => plugin;
