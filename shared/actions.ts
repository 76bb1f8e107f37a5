import type { Point } from "./geometry.ts";

/** The arguments of an action on an entity. */
export interface Targeted {
  target: number;
}

export const OCCUPY_POSES = ["chair", "bed", "floor", "stool"] as const;
export type OccupyPose = (typeof OCCUPY_POSES)[number];

type NoArguments = Record<string, never>;

/**
 * Every action, with its arguments. An `item` is the prefab of something carried; where it is optional
 * the first that suits is used. A plugin adds its own actions by declaration merging.
 */
export interface Actions {
  release: NoArguments;

  sit: Targeted & { socket?: string; pose?: OccupyPose };
  bathe: Targeted;

  take_wheel: Targeted;
  steer: Point;
  row: Point & { item?: string };
  open_sail: Targeted;
  close_sail: Targeted;
  heave: NoArguments;
  lower_anchor: Targeted;
  raise_anchor: Targeted;
  use_winch: Targeted;
  unload_winch: Targeted;

  patch: Targeted & { item?: string };
  repair: Targeted & { item?: string };

  pick_up: Targeted;
  drop: { item: string };
  place: Point & { item: string };
  hammer: Targeted;
  light: Targeted;
  extinguish: Targeted;
  cage: Targeted & { item?: string };
  harvest: Targeted;
}

export type ActionName = keyof Actions;

/** The actions that an entity can offer. */
export type TargetedAction = {
  [Name in ActionName]: Actions[Name] extends Targeted ? Name : never;
}[ActionName];

/** Every reason for a refusal. A plugin adds its own by declaration merging. */
export interface Reasons {
  // The request
  unknown_action: true;
  malformed: true;
  queue_full: true;
  not_connected: true;
  no_such_entity: true;
  unknown_prefab: true;
  entity_limit: true;
  out_of_bounds: true;
  plugin_error: true;
  shut_off: true;

  // The actor
  busy: true;
  locked: true;
  out_of_reach: true;
  blocked: true;
  not_aboard: true;
  not_steering: true;
  not_hauling: true;
  nothing_to_release: true;
  missing_item: true;
  inventory_full: true;
  too_early: true;

  // The target
  wrong_target: true;
  occupied: true;
  burning: true;
  burnt: true;
  NOSPACE: true;
  no_room: true;
  no_such_socket: true;
  platform_full: true;
  in_transit: true;
  already_done: true;
  not_ready: true;
  empty: true;
  unsuitable: true;
  on_deck: true;
  sinking: true;
}

export type Reason = keyof Reasons;

export type ActionResult = { ok: true } | { ok: false; reason: Reason };
