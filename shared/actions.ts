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
 * Every action, with its arguments. `x` and `z` are a world point. An `item` is the prefab of something carried, and if
 * it is left out, the first item that suits is used. A plugin adds its own actions by declaration merging.
 *
 * Any action but `steer` and `heave` ends the place that the character holds, such as a seat. A key that an action does
 * not list is refused as `malformed`.
 */
export interface Actions {
  // Seats and pools
  /**
   * Leaves the place that the character holds, such as a seat or a wheel, or calls off a hop before take-off. Refused
   * with `nothing_to_release`, `locked` or `no_room`.
   */
  release: NoArguments;
  /**
   * Sits on the named socket of a seat, or else on the nearest free one. Refused with `occupied`, `no_such_socket`,
   * `burning` or `burnt`.
   *
   * The sitter's pose is the one that it asks for, or else the socket's, or else `chair`. On the character's own seat,
   * this action changes the pose, and calls off a hop off the seat.
   */
  sit: Targeted & { socket?: string; pose?: OccupyPose };
  /**
   * Jumps into a pool, from within reach of the pool's edge. The bather drops the tool in its hand. Refused with
   * `NOSPACE` if the pool has no free spot.
   */
  bathe: Targeted;

  // Sailing
  /** Takes a steering wheel, so that the character can `steer`. Refused with `occupied`, `burning` or `burnt`. */
  take_wheel: Targeted;
  /**
   * Orders a heading: the direction from the boat's centre to the point. Refused with `not_steering` unless the
   * character holds a wheel.
   *
   * If a boat has several wheels, the latest order wins. Letting go of the wheel stops the rudder where it is.
   */
  steer: Point;
  /**
   * Makes one stroke with an oar, towards a point off the deck. Refused with `not_aboard`, `missing_item`, `on_deck` or
   * `too_early`.
   *
   * A stroke that comes too early wears the oar, and splashes the characters nearby.
   */
  row: Point & { item?: string };
  /**
   * Opens a mast's sail, from within 1.25 u. The sail of a `mast` falls open by itself, while the sail of a
   * `malbatross_mast` must be hauled.
   */
  open_sail: Targeted;
  /**
   * Closes a mast's sail, from within 1.25 u. The sail of a `mast` must be hauled, and it falls open again if every
   * hauler leaves. The sail of a `malbatross_mast` falls closed by itself.
   */
  close_sail: Targeted;
  /** Pulls hard for a moment on the sail that the character is hauling. Refused with `not_hauling` or `too_early`. */
  heave: NoArguments;
  /** Lets an anchor fall. Refused with `in_transit` while its line is moving. */
  lower_anchor: Targeted;
  /** Starts raising an anchor, or joins the characters who already are. The anchor falls again if all of them leave. */
  raise_anchor: Targeted;
  /** Sends a winch's claw down for salvage. Refused with `not_ready` while the claw is out or loaded. */
  use_winch: Targeted;
  /** Takes what a winch's claw holds. Refused with `empty` if it holds nothing. */
  unload_winch: Targeted;

  // Repairs
  /**
   * Seals a leak with a carried patch, such as a `wood_patch`. The target is the leak. Refused with `missing_item` if
   * the character has no patch.
   */
  patch: Targeted & { item?: string };
  /**
   * Heals a hull with carried material, such as `boards`. The target is the boat, which can be reached from 2.5 u
   * outside its rim. Refused if no material suits the hull, or with `sinking`.
   */
  repair: Targeted & { item?: string };

  // Items, fire and cages
  /** Puts an item in the inventory. The item may be on another deck. Refused with `inventory_full`. */
  pick_up: Targeted;
  /** Puts down a carried item. Refused with `missing_item`. */
  drop: { item: string };
  /**
   * Builds a carried kit at a point within reach. Refused with `missing_item`, `out_of_reach` or `no_room`.
   *
   * A fitting needs 0.5 u of room, with no other fitting or character within 1 u. A bumper goes into the free slot of
   * the rim that is nearest to the point.
   */
  place: Point & { item: string };
  /**
   * Strikes a fitting, which three blows take down. On a `plank_raft`, it takes off the plank at the point, or else the
   * plank ahead. Refused with `missing_item` without a `hammer`, or with `plank_needed`.
   *
   * One blow takes down a burnt fitting. A blow ejects a sitter who is not locked in. Taking down an anchor or a winch
   * leaves a medium leak. A plank that is taken off comes back as a `plank_kit`.
   */
  hammer: Targeted & Partial<Point>;
  /**
   * Sets fire to something that can burn, such as a mast or a deck. The target may be on another deck. Refused with
   * `missing_item` without a `torch`.
   */
  light: Targeted;
  /** Puts out a fire. The target may be on another deck. */
  extinguish: Targeted;
  /** Puts a carried creature in a cage. Refused with `occupied`, or if the creature does not suit the cage. */
  cage: Targeted & { item?: string };
  /**
   * Takes the creature out of a cage, if it is one that can be carried. Refused with `empty` if the cage holds nothing.
   */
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
  /** Too many requests are already waiting for a tick, so this request never reached one. */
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
  /** The action, or one of its checks, threw an error or hung. Whatever it changed was undone. */
  plugin_error: true;
  /** The action has hung or kept failing, so the server does not run it for 5 minutes. */
  shut_off: true;
  /** The action sends a report to the game's backend, and too many earlier reports are still undelivered. */
  reports_full: true;

  // The character that acts
  /** The character is hopping or drowning, or a plugin has given it the tag `busy`. */
  busy: true;
  /** The game has locked the character in its place, as on a ride. The character has the tag `place_locked`. */
  locked: true;
  /** The target is too far away, or on another deck. */
  out_of_reach: true;
  /** An obstacle is between the character and the target, or where the character would land. */
  blocked: true;
  /** The character is not on a boat. */
  not_aboard: true;
  /** The character does not hold a wheel. */
  not_steering: true;
  /** The character is not hauling a sail. */
  not_hauling: true;
  /** The character holds no place. */
  nothing_to_release: true;
  /** The character carries no item that suits the action. */
  missing_item: true;
  /** The character has no free slot for the item. */
  inventory_full: true;
  /** The character's last stroke or heave is not over yet. */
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
  /** The target's line or sail is moving. From `transfer`, the entity is leaving already. */
  in_transit: true;
  /** The target is already in the state that the action would put it in. */
  already_done: true;
  /** The winch's claw is out, or is still loaded. */
  not_ready: true;
  /** The winch or cage holds nothing to take. */
  empty: true;
  /** The creature, material or occupant is of the wrong kind. */
  unsuitable: true;
  /** The stroke was aimed at a point on the deck, and not at the water. */
  on_deck: true;
  /** The plank is the raft's last, or is all that joins two parts of the raft. */
  plank_needed: true;
  /** The boat has run out of health, and is going down. */
  sinking: true;
}

/** Why an action was refused. `Reasons` explains each. */
export type Reason = keyof Reasons;

/** The answer to an action: success, or the reason for its refusal. */
export type ActionResult = { ok: true } | { ok: false; reason: Reason };
