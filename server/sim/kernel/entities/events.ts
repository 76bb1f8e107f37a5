import type { GameEvents } from "../../../../shared/events.ts";
import type { PlainNames } from "../../../../shared/names.ts";
import type { TransferFailure } from "../commands/travel.ts";
import type { Occupancy, ReleaseCause } from "../relations/occupancy.ts";
import type { Entity } from "./entity.ts";

/** The events that never leave the server. Unlike the others, they may hold entities. */
export interface ServerEvents {
  /**
   * A prefab has built the entity. Loading a save does not fire this. A player is spawned only once, and has no name,
   * kit or starting spot yet, so listen for `player_joined` instead.
   */
  spawned: undefined;
  /** The entity is about to be removed, and still has its components. */
  onremove: undefined;
  /** The entity has gained this tag. */
  tag_added: string;
  /** The entity has lost this tag. */
  tag_removed: string;
  /** The entity has changed platform. `from` is the platform that it left, or undefined if it rode none. */
  frame_changed: { from: Entity | undefined };
  /** `teleport` has moved the entity. */
  teleported: undefined;
  /** The entity has been stowed: taken out of the world, but kept. */
  enterlimbo: undefined;
  /** The entity was stowed, and is back in the world. */
  exitlimbo: undefined;
  /**
   * The entity `held` was stowed in this one, and has left it or been removed. If the holder's data keeps that id,
   * forget it here.
   */
  let_go: { held: Entity };
  /** The entity has taken this place. */
  took_place: Occupancy;
  /** The entity has lost this place, and `cause` says why. */
  released: { place: Occupancy; cause: ReleaseCause };
  /** The entity that was given to `transfer` has arrived from the world `from`, with all that it carries. */
  "keelson:transfer_arrived": { from: string };
  /** The entity that was given to `transfer` did not reach `to`, and is back with all that it carries. */
  "keelson:transfer_failed": { to: string; reason: TransferFailure };
  /**
   * The entity is about to leave for the world `to`, by itself or with what carries it. It gets no `onremove`. `to` is
   * null when a world that was rolled back loses an entity that has left since. `travellers` is all that goes together.
   */
  "keelson:traveller_leaving": { to: string | null; travellers: readonly Entity[] };
  /**
   * The entity has come from the world `from`, by itself or with what carries it. It gets no `spawned`. After a failed
   * transfer, `from` is this world.
   */
  "keelson:traveller_entered": { from: string };
  /**
   * The player has arrived in a world in which its account already has the character `previous`. After this event the
   * player gets all that `previous` carries, and `previous` is removed.
   */
  "keelson:traveller_merging": { previous: Entity };
}

interface DeclaredEvents extends GameEvents, ServerEvents {}
interface Events extends DeclaredEvents, PlainNames<DeclaredEvents> {}
export type EventName = keyof Events;

/** Nothing for an event with no data, so that `emit("death")` needs no second argument. */
export type EventData<Name extends EventName> = Events[Name] extends undefined ? [] : [data: Events[Name]];

type Listener<Name extends EventName> = (entity: Entity, data: Events[Name]) => void;
export type Listeners = { [Name in EventName]?: Listener<Name> };

/** Who is sent an event: every client that sees the entity, its crew and itself, only its own player, or everyone in the world. */
export type Audience = "viewers" | "crew" | "self" | "world";

/** Sees every event, before any listener has reacted to it. */
export type Observer = (entity: Entity, name: EventName, data: unknown) => void;
