import type { z } from "zod";
import type { ActionName } from "../../../../shared/actions.ts";
import type { GameEvents } from "../../../../shared/events.ts";
import type { Fields } from "../../../../shared/fields.ts";
import type { Tag } from "../../../../shared/tags.ts";
import type { AnyAction, Refusal, Request } from "../commands/action.ts";
import type { BackendCommand } from "../commands/backend-command.ts";
import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import type { Audience, Listeners } from "../entities/events.ts";
import type { Prefab } from "../entities/prefab.ts";
import type { PlaceKind } from "../relations/occupancy.ts";
import type { Phase } from "../tick.ts";
import type { World } from "../world.ts";

/** A mechanic. The built-in ones are plugins too. No two plugins may declare the same name. */
export interface Plugin {
  /** What saves, recordings and other plugins' `needs` know it by. */
  name: string;
  /** The plugins that it cannot work without, by name. A world refuses it if one is missing or left out. */
  needs?: readonly string[];
  /** Its numbers, as schemas with defaults, by group and name. A world has them in `tuning`. See `tunable`. */
  tuning?: Record<string, Record<string, z.ZodType>>;
  /** Its components, from `defineComponent`. Their tick work runs in this order. */
  components?: readonly AnyComponent[];
  /** Its data for a whole world, from `defineResource`. */
  resources?: readonly Resource<unknown>[];
  /** What can be spawned, from `definePrefab`. */
  prefabs?: readonly Prefab[];
  /** What characters can try, from `defineAction`. */
  actions?: readonly AnyAction[];
  /** What the game's backend can ask for, from `defineCommand`. */
  commands?: readonly BackendCommand[];
  /** Fields, of any plugin, that are sent only to the player that has them. A name that is no field is refused. */
  privateFields?: readonly (keyof Fields)[];
  /** Its kinds of place, from `definePlace`. */
  places?: readonly PlaceKind[];
  /** The tags that tell its state. A map or an operator cannot set these. `*_word` stands for all that end so. */
  tags?: readonly Tag[];
  /** Those of its tags that only its own components and places can give. On any entity, `setTag` does nothing to them. */
  reservedTags?: readonly Tag[];
  /** Tags with which a character is refused its actions as `busy`. */
  busyTags?: readonly Tag[];
  /** The events that it sends to clients, and to whom. An event that no plugin lists stays on the server. */
  events?: { [Name in keyof GameEvents]?: Audience };
  /** Listeners for the events of every entity. */
  on?: Listeners;
  /** Work for each tick, by phase. It runs after the work of its components. */
  tick?: { [Name in Phase]?: (world: World) => void };
  /** Refuses anyone's action after that action's own checks have passed. Must change nothing. */
  veto?: { [Name in ActionName]?: (request: Request<Name>) => Refusal };
  /** Keeps an entity off a platform, whether it would move there, take a place, log in or be put there. Must change nothing. */
  whyNotBoard?(entity: Entity, deck: Entity): Refusal;
  /** Runs at the start of the membership phase for each entity that has moved, or that `world.unsettle` has listed. */
  moved?(entity: Entity): void;
  /** Runs after anyone's action has succeeded. */
  after?: { [Name in ActionName]?: (request: Request<Name>) => void };
  /**
   * Runs each time a world is opened, new or saved, before anyone joins. It fits out the players and things that are
   * there already, so it must change nothing when all is in line.
   */
  opened?(world: World): void;
  /** Runs when a save has been loaded whole. Throwing an `Error` marks that save as damaged; a `TypeError` or the like refuses it. */
  loaded?(world: World): void;
}

/** Declares a plugin. A world refuses to start if a name in it clashes, or one that it `needs` is missing. */
export const definePlugin = (plugin: Plugin): Plugin => plugin;
