import type { Reason } from "./actions.ts";
import type { Point } from "./geometry.ts";

/**
 * The one-off events that reach clients, with their data. Other entities are named by id.
 * A plugin adds its own by declaration merging.
 */
export interface GameEvents {
  // Hopping
  /** A character has taken off on a hop. */
  start_embark_movement: undefined;
  /** A character's hop has ended. */
  done_embark_movement: undefined;
  /** A hop could not succeed. `platform` is 0 for land. Sent only to the player concerned. */
  hop_refused: { platform: number; reason: Reason };

  // Boats
  /** A boat has begun to move. */
  boat_start_moving: undefined;
  /** A boat has come to rest. */
  boat_stop_moving: undefined;
  /**
   * A boat has hit something at this point. `speed` is the closing speed, `alignment` the cosine off head-on, and
   * `other` is null for the shore.
   */
  on_collide: Point & { speed: number; alignment: number; other: number | null };
  /** A boat's centre is over land, so it halts and dies. */
  grounded: undefined;
  /** A character has made a stroke, with the oar in the water at this point. */
  rowed: Point;
  /** A character rowed again too early. */
  row_failed: undefined;

  // Steering
  /** A helmsman has ordered a new heading. Sent only to that player. */
  set_heading: undefined;
  /** A boat's rudder has stopped turning. Sent to those aboard. */
  stopturning: undefined;
  /** The same as `stopturning`, on each helmsman. Sent only to that player. */
  playerstopturning: undefined;
  /** A helmsman has lost the wheel, because it or its boat was removed, or it caught fire. */
  stop_steering_boat: undefined;

  // Anchor and winch
  /** An anchor has begun to fall. */
  lowering_anchor: undefined;
  /** An anchor has begun to rise. */
  raising_anchor: undefined;
  /** An anchor has reached the bottom. */
  anchor_lowered: undefined;
  /** An anchor is fully up. */
  anchor_raised: undefined;
  /** A character has stopped raising an anchor. */
  stopraisinganchor: undefined;
  /** A winch's line has begun to go down. */
  start_lowering_winch: undefined;
  /** A winch's line has reached its depth. */
  winch_fully_lowered: undefined;
  /** A winch's line has begun to come up. */
  start_raising_winch: undefined;
  /** A winch's line is fully up. */
  winch_fully_raised: undefined;
  /** A winch's claw has taken hold of salvage. */
  salvage_caught: { salvage: number };

  // Hull
  /** A bumper has taken the damage of a hit. */
  boatcollision: { damage: number };
  /** A leak has opened on a character's boat. Sent only to that player. */
  on_standing_on_new_leak: { leak: number };
  /** A decaying hull has shed a piece at this point. */
  hull_debris: Point;
  /** An entity's health has reached 0. */
  death: undefined;

  // Sinking
  /** The boat under an entity has died. */
  abandon_ship: undefined;
  /** The boat under a player is about to sink. Sent only to that player. */
  onpresink: undefined;
  /** A platform has been removed. It and all aboard get this. `shore_pt` is set for those that can drown. */
  onsink: { boat: number; shore_pt: Point | null };
  /** A drowning character has washed up on land. */
  on_washed_ashore: undefined;

  // Seats and pools
  /** A seat has a free socket again. */
  becomesittable: undefined;
  /** A seat has no free socket, or is ejecting its sitters. */
  becomeunsittable: undefined;
  /** The seat under a character has caught fire. */
  sittableonfire: { seat: number };
  /** A character is jumping into the pool `target`, to the point `dest`. */
  ms_enterbathingpool: { target: number; dest: Point };
  /** A character is leaving the pool `target`. */
  ms_leavebathingpool: { target: number };

  // Fire, items and cages
  /** An entity has caught fire. */
  onignite: undefined;
  /** An entity's fire has gone out. */
  onextinguish: undefined;
  /** An entity has burnt out, and never works again. */
  onburnt: undefined;
  /** A fitting has been struck by the character `by`. */
  hammered: { by: number };
  /** A creature has died in its cage. */
  perished: undefined;
}
