/** Every tag by name. A plugin adds its own by declaration merging. */
export interface Tags {
  // Kinds of thing
  player: true;
  character: true;
  boat: true;
  item: true;
  solid: true;
  steeringwheel: true;
  salvage: true;
  torch: true;
  hammer: true;
  fitting: true;
  bird: true;

  // Platforms
  walkableplatform: true;
  walkableplatform_full: true;
  no_rim: true;
  ignorewalkableplatforms: true;
  ignorewalkableplatformdrowning: true;
  activeprojectile: true;
  flying: true;
  FX: true;
  DECOR: true;
  INLIMBO: true;
  herd: true;

  // Characters
  busy: true;
  walking: true;
  hopping: true;
  airborne: true;
  leaping: true;
  place_locked: true;
  rowing: true;
  heaving: true;
  steeringboat: true;
  turning_left: true;
  drowning: true;
  washed_ashore: true;
  amphibious: true;
  swimming: true;
  invincible: true;
  disconnected: true;
  expert_sailor: true;
  master_crewman: true;

  // Boats
  boat_moving: true;
  boat_turning: true;
  halted: true;
  drifting: true;
  doplatformcamerazoom: true;
  is_leaking: true;
  boat_health_buffer: true;
  dead: true;

  // Fittings
  occupied: true;
  cansit: true;
  anchor_raised: true;
  anchor_lowered: true;
  anchor_transitioning: true;
  sail_open: true;
  sail_closed: true;
  sail_transitioning: true;
  winch_ready: true;
  boat_leak: true;
  boat_repaired_patch: true;
  fire: true;
  burnt: true;
  floating: true;
}

/** Known tags complete in an editor. Any other string is allowed too, such as `bird_occupiable`. */
export type Tag = keyof Tags | (string & Record<never, never>);
