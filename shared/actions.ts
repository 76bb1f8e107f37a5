import type { Point } from "./geometry.ts";

/** The arguments of an action on an entity. */
export interface Targeted {
  /**
   * The entity's id. An action is refused with `no_such_entity` if it is gone, or `wrong_target` if it does not suit.
   */
  target: number;
}

/** Every pose that a place or a socket can have. */
export const OCCUPY_POSES = ["chair", "bed", "floor", "stool"] as const;
/** How a sitter is posed on a seat. */
export type OccupyPose = (typeof OCCUPY_POSES)[number];

type NoArguments = Record<string, never>;

/**
 * Every action, with its arguments. An `item` is the prefab of something carried; where it is optional
 * the first that suits is used. A plugin adds its own actions by declaration merging.
 */
export interface Actions {
  /**
   * Leaves the place held, or calls off a hop before take-off. Refused with `nothing_to_release`, `locked` or
   * `no_room`.
   */
  release: NoArguments;

  /**
   * Takes the named socket of a seat, or the nearest free one. Refused with `occupied`, `no_such_socket`, `burning`
   * or `burnt`.
   */
  sit: Targeted & { socket?: string; pose?: OccupyPose };
  /** Jumps into a pool. Refused with `NOSPACE` if it has no free spot. */
  bathe: Targeted;

  /** Takes a steering wheel. Refused with `occupied`, `burning` or `burnt`. */
  take_wheel: Targeted;
  /** Orders the heading from the boat's centre to a world point. Refused with `not_steering` away from a wheel. */
  steer: Point;
  /** Makes a stroke towards a world point. Refused with `not_aboard`, `missing_item`, `on_deck` or `too_early`. */
  row: Point & { item?: string };
  /** Opens a mast's sail, by letting it fall or by hauling, as the mast requires. */
  open_sail: Targeted;
  /** Closes a mast's sail, by hauling or by letting it fall, as the mast requires. */
  close_sail: Targeted;
  /** Pulls hard on the sail being hauled. Refused with `not_hauling` or `too_early`. */
  heave: NoArguments;
  /** Lets an anchor fall. */
  lower_anchor: Targeted;
  /** Joins those who are raising an anchor. It falls again if all of them leave. */
  raise_anchor: Targeted;
  /** Sends a winch's claw down for salvage. Refused with `not_ready` while the claw is out or loaded. */
  use_winch: Targeted;
  /** Takes what a winch's claw holds. Refused with `empty` if it holds nothing. */
  unload_winch: Targeted;

  /** Seals a leak with a carried patch. Refused with `missing_item` without one. */
  patch: Targeted & { item?: string };
  /** Heals a hull with a carried material. Refused if none suits the hull, or with `sinking` once it has died. */
  repair: Targeted & { item?: string };

  /** Puts an item in the inventory. Refused with `inventory_full`. */
  pick_up: Targeted;
  /** Puts down a carried item. Refused with `missing_item`. */
  drop: { item: string };
  /** Builds a carried kit at a world point. Refused with `missing_item`, `out_of_reach` or `no_room`. */
  place: Point & { item: string };
  /**
   * Strikes a fitting, which enough blows take down, or takes from a plank raft the plank at a world point or else the one
   * ahead. Refused with `missing_item` without a hammer, or `plank_needed`.
   */
  hammer: Targeted & Partial<Point>;
  /** Sets something on fire. Refused with `missing_item` without a torch. */
  light: Targeted;
  /** Puts out a fire. */
  extinguish: Targeted;
  /** Puts a carried creature in a cage. Refused if the cage is `occupied`, or the creature does not suit it. */
  cage: Targeted & { item?: string };
  /** Takes the creature out of a cage. Refused with `empty` if there is none. */
  harvest: Targeted;
}

/** The name of any action, built in or a plugin's. */
export type ActionName = keyof Actions;

/** The actions that an entity can offer. */
export type TargetedAction = {
  [Name in ActionName]: Actions[Name] extends Targeted ? Name : never;
}[ActionName];

/** Every reason for a refusal. A plugin adds its own by declaration merging. */
export interface Reasons {
  // The request
  /** No action has that name. */
  unknown_action: true;
  /** The arguments do not fit the action, or are too large to send. */
  malformed: true;
  /** Too many requests are already waiting for a tick. */
  queue_full: true;
  /** The connection was down, or ended before the answer. An action that was sent may still have happened. */
  not_connected: true;
  /** The target is gone. */
  no_such_entity: true;
  /** No prefab has that name. */
  unknown_prefab: true;
  /** The world holds as many entities as it may. */
  entity_limit: true;
  /** The point is beyond the edge of the world. */
  out_of_bounds: true;
  /** The action threw an error or hung, and was undone. */
  plugin_error: true;
  /** The action has hung or kept failing, and is not run for a while. */
  shut_off: true;
  /** The action reports to the game's backend, which is too far behind. */
  reports_full: true;

  // The actor
  /** The actor is hopping or drowning, or has the tag `busy`. */
  busy: true;
  /** The game has locked the actor in its place. */
  locked: true;
  /** The target is too far away, or on another deck. */
  out_of_reach: true;
  /** An obstacle is between the actor and the target, or where the actor would land. */
  blocked: true;
  /** The actor is not on a boat. */
  not_aboard: true;
  /** The actor does not hold a wheel. */
  not_steering: true;
  /** The actor is not hauling a sail. */
  not_hauling: true;
  /** The actor holds no place. */
  nothing_to_release: true;
  /** The actor carries nothing that suits. */
  missing_item: true;
  /** The actor has no free slot. */
  inventory_full: true;
  /** The last stroke or heave is not over. */
  too_early: true;

  // The target
  /** The target is not the kind of thing for this action. */
  wrong_target: true;
  /** The seat, wheel or cage is taken. */
  occupied: true;
  /** The target is on fire. */
  burning: true;
  /** The target has burnt out. */
  burnt: true;
  /** The pool has no free spot. */
  NOSPACE: true;
  /** There is nowhere to stand or to build. */
  no_room: true;
  /** The target has no socket of that name for sitting. */
  no_such_socket: true;
  /** The deck takes no more characters. */
  platform_full: true;
  /** The target's line or sail is moving. */
  in_transit: true;
  /** The target is already in the state asked for. */
  already_done: true;
  /** The claw is out or loaded. */
  not_ready: true;
  /** There is nothing to take. */
  empty: true;
  /** The creature, material or occupant is of the wrong kind. */
  unsuitable: true;
  /** A stroke must aim off the deck. */
  on_deck: true;
  /** The plank is a raft's last, or all that joins two parts of it. */
  plank_needed: true;
  /** The boat has died. */
  sinking: true;
}

/** Why an action was refused. `Reasons` explains each. */
export type Reason = keyof Reasons;

/** The answer to an action: success, or the reason for its refusal. */
export type ActionResult = { ok: true } | { ok: false; reason: Reason };
