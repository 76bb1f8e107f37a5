import type { Reason } from "./actions.ts";
import type { Point } from "./geometry.ts";

/**
 * The one-off events that reach clients, with their data. Each description begins with the entity that the event fires
 * on. The data names other entities by id. A plugin adds its own events by declaration merging.
 */
export interface GameEvents {
  // Hopping
  /** A character has taken off on a hop. */
  start_embark_movement: undefined;
  /** A character has finished a hop. */
  done_embark_movement: undefined;
  /**
   * A character did not hop, because the hop could not succeed. `platform` is the deck that it aimed at, or 0 for land.
   * `reason` is `out_of_reach`, `blocked` or `platform_full`.
   *
   * Only the character's own player is sent this event.
   */
  hop_refused: { platform: number; reason: Reason };

  // Boats
  /** A boat has got under way. */
  boat_start_moving: undefined;
  /** A boat has come to rest. */
  boat_stop_moving: undefined;
  /**
   * A boat has hit something at this world point. `speed` is the closing speed, and `alignment` is 1 for a head-on hit
   * and 0 for a graze. `other` is what the boat hit, or null for the shore.
   *
   * `alignment` is the cosine of the angle from head-on. Plugins hear this event after every boat has moved, so a
   * listener may remove, teleport or reshape anything. An obstacle that breaks is removed straight after the event.
   */
  on_collide: Point & { speed: number; alignment: number; other: number | null };
  /** A boat has its centre over land, so it halts and dies. */
  grounded: undefined;
  /** A character has made a stroke, with the oar in the water at this world point. */
  rowed: Point;
  /** A character has rowed again too early, which wears the oar and splashes those nearby. */
  row_failed: undefined;

  // Steering
  /**
   * A character at a wheel has ordered a new heading. An order that is close to the rudder's present direction does not
   * fire this.
   *
   * As unit vectors, the order and the rudder must differ by 0.1 in x or z. Only the character's own player is sent
   * this event.
   */
  set_heading: undefined;
  /**
   * A boat has finished turning its rudder.
   *
   * Only the players aboard are sent this event.
   */
  stopturning: undefined;
  /**
   * A character is at a wheel whose rudder has finished turning.
   *
   * Only the character's own player is sent this event.
   */
  playerstopturning: undefined;
  /**
   * A character has lost its wheel, because the wheel caught fire, or the wheel or its boat was removed. Letting go
   * does not fire this.
   */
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
  /** A character is no longer raising an anchor. */
  stopraisinganchor: undefined;
  /** A winch has begun to let its line down. */
  start_lowering_winch: undefined;
  /** A winch has let its line down to the full depth. */
  winch_fully_lowered: undefined;
  /** A winch has begun to pull its line up. */
  start_raising_winch: undefined;
  /** A winch has pulled its line all the way up. */
  winch_fully_raised: undefined;
  /** A winch has taken hold of the entity `salvage` with its claw. */
  salvage_caught: { salvage: number };

  // Hull and health
  /** A bumper has taken a hit, and loses `damage` health. */
  boatcollision: { damage: number };
  /**
   * A character is aboard a boat in which `leak` has just opened. This fires on every character aboard, wherever it
   * stands.
   *
   * Only the character's own player is sent this event.
   */
  on_standing_on_new_leak: { leak: number };
  /** A boat has lost a point of health to decay, and has shed a piece at this world point. */
  hull_debris: Point;
  /** An entity has run out of health. */
  death: undefined;

  // Sinking
  /** An entity is aboard a boat that has just died. */
  abandon_ship: undefined;
  /**
   * A player is aboard a boat that is about to sink. This comes 0.75 s after `abandon_ship`, and 3 s before the boat is
   * gone.
   *
   * Only that player is sent this event.
   */
  onpresink: undefined;
  /**
   * A platform has sunk or been removed. This fires on the platform, whose id is `boat`, and on everything aboard. For
   * a rider that can drown, `shore_pt` is where it would wash ashore.
   */
  onsink: { boat: number; shore_pt: Point | null };
  /** A drowning character has washed up on land. */
  on_washed_ashore: undefined;

  // Seats and pools
  /** A seat has a free socket again. */
  becomesittable: undefined;
  /** A seat has no free socket left, or is ejecting its sitters. */
  becomeunsittable: undefined;
  /** A character is sitting on `seat`, which has caught fire. */
  sittableonfire: { seat: number };
  /** A character is jumping into the pool `target`, to the point `dest`. */
  ms_enterbathingpool: { target: number; dest: Point };
  /** A character is leaving the pool `target`. */
  ms_leavebathingpool: { target: number };

  // Fire, items and cages
  /** An entity has caught fire. */
  onignite: undefined;
  /** An entity has stopped burning, because its fire was put out. */
  onextinguish: undefined;
  /** An entity has burnt out, and never works again. */
  onburnt: undefined;
  /** An entity has been struck with a hammer by the character `by`. */
  hammered: { by: number };
  /** A creature has died in its cage. */
  perished: undefined;

  // Gates
  /**
   * A boat or a walker has entered the gate `gate`, and may not travel to the world `to`. `reason` is what `transfer`
   * returned. The gate tries again only if the entity leaves it and comes back.
   *
   * Only the players aboard, or the walker's own player, are sent this event.
   */
  "keelson:gate_refused": { gate: number; to: string; reason: Reason };
}
