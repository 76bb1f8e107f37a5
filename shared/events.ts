import type { Reason } from "./actions.ts";
import type { Point } from "./geometry.ts";

/**
 * The one-off events that reach clients, with their data. Other entities are named by id.
 * A plugin adds its own by declaration merging.
 */
export interface GameEvents {
  // Hopping
  start_embark_movement: undefined;
  done_embark_movement: undefined;
  hop_refused: { platform: number; reason: Reason };

  // Boats
  boat_start_moving: undefined;
  boat_stop_moving: undefined;
  /** `speed` is the closing speed, `alignment` the cosine off head-on; `other` is null for the shore. */
  on_collide: Point & { speed: number; alignment: number; other: number | null };
  grounded: undefined;
  rowed: Point;
  row_failed: undefined;

  // Steering
  set_heading: undefined;
  stopturning: undefined;
  playerstopturning: undefined;
  stop_steering_boat: undefined;

  // Anchor and winch
  lowering_anchor: undefined;
  raising_anchor: undefined;
  anchor_lowered: undefined;
  anchor_raised: undefined;
  stopraisinganchor: undefined;
  start_lowering_winch: undefined;
  winch_fully_lowered: undefined;
  start_raising_winch: undefined;
  winch_fully_raised: undefined;
  salvage_caught: { salvage: number };

  // Hull
  boatcollision: { damage: number };
  on_standing_on_new_leak: { leak: number };
  hull_debris: Point;
  death: undefined;

  // Sinking
  abandon_ship: undefined;
  onpresink: undefined;
  /** `shore_pt` is set for those that can drown. */
  onsink: { boat: number; shore_pt: Point | null };
  on_washed_ashore: undefined;

  // Seats and pools
  becomesittable: undefined;
  becomeunsittable: undefined;
  sittableonfire: { seat: number };
  ms_enterbathingpool: { target: number; dest: Point };
  ms_leavebathingpool: { target: number };

  // Fire, items and cages
  onignite: undefined;
  onextinguish: undefined;
  onburnt: undefined;
  hammered: { by: number };
  perished: undefined;
}
