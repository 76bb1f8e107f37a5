/** Every tag by name. A plugin adds its own by declaration merging. */
export interface Tags {
  // Kinds of thing
  /** A character that a client controls. */
  player: true;
  /** Anything that walks, a player or not. */
  character: true;
  /** A platform with a rudder, moved by sails, oars and collisions. */
  boat: true;
  /** Something that can be picked up. */
  item: true;
  /** An obstacle to walkers, boats and reach. */
  solid: true;
  /** A wheel that a helmsman can take. */
  steeringwheel: true;
  /** Something under water that a winch's claw can take. */
  salvage: true;
  /** A tool that `light` accepts. */
  torch: true;
  /** A tool that `hammer` accepts. */
  hammer: true;
  /** Something built, which a hammer can take down. */
  fitting: true;
  /** A creature that suits the default cage. */
  bird: true;

  // Platforms
  /** A deck, which carries all that stands on it. */
  walkableplatform: true;
  /** A deck that takes no more characters. */
  walkableplatform_full: true;
  /** For a game to give: the deck has no rim wall, so walkers can step off it. */
  no_rim: true;
  /** For a game to give: the entity rides no platform. */
  ignorewalkableplatforms: true;
  /** For a game to give: the entity is not destroyed when its deck sinks. */
  ignorewalkableplatformdrowning: true;
  /** For a game to give to a missile in flight, which rides no platform. */
  activeprojectile: true;
  /** For a game to give to what flies, which rides no platform. */
  flying: true;
  /** For a game to give to a visual effect, which rides no platform. */
  FX: true;
  /** For a game to give to decoration, which rides no platform. */
  DECOR: true;
  /** Out of the world, as when carried or caged. */
  INLIMBO: true;
  /** For a game to give to a group's marker, which rides no platform. */
  herd: true;

  // Characters
  /** For a game to give: the character's actions are refused with `busy`, and it cannot leave its place. */
  busy: true;
  /** The character is walking. */
  walking: true;
  /** The character is in a hop, from its wind-up to its landing. */
  hopping: true;
  /** The character's hop has taken off, so it rides nothing. */
  airborne: true;
  /** The character is jumping on to or off a place, such as a seat. */
  leaping: true;
  /** The game has locked the character in its place. */
  place_locked: true;
  /** The character is in the middle of a stroke. */
  rowing: true;
  /** The character is in the middle of a heave on a sail. */
  heaving: true;
  /** The character holds a wheel. */
  steeringboat: true;
  /** The helmsman's last order turns the rudder towards a smaller angle. */
  turning_left: true;
  /** The character has fallen into the sea, and has not yet woken ashore. */
  drowning: true;
  /** The drowned character lies ashore, and is about to wake. */
  washed_ashore: true;
  /** The character swims where others drown. */
  amphibious: true;
  /** The amphibious character is in the water. */
  swimming: true;
  /** For a game to give: the entity loses no health and does not drown. */
  invincible: true;
  /** The player is still in the world, and its client is not connected. */
  disconnected: true;
  /** For a game to give: the character raises anchors, heaves and rows better. */
  expert_sailor: true;
  /** For a game to give: the character raises anchors, heaves and steers faster, and wears oars less. */
  master_crewman: true;

  // Boats
  /** The boat is under way. */
  boat_moving: true;
  /** The boat's rudder is turning towards the ordered heading. */
  boat_turning: true;
  /** The boat is held still, as by a brake. */
  halted: true;
  /** The last player has left the boat. */
  drifting: true;
  /** A sail pulls and no anchor bites, so a rider's camera zooms out. */
  doplatformcamerazoom: true;
  /** The hull is losing health to a leak or to decay. */
  is_leaking: true;
  /** While this is aboard, a hull takes half the damage and decays at half the rate. */
  boat_health_buffer: true;
  /** The entity's health is 0. */
  dead: true;

  // Fittings
  /** The wheel or cage is taken. */
  occupied: true;
  /** The seat has a free socket. */
  cansit: true;
  /** The anchor does not bite. It may be up, or on its way. */
  anchor_raised: true;
  /** The anchor bites. */
  anchor_lowered: true;
  /** The anchor's line is moving. */
  anchor_transitioning: true;
  /** The mast's sail is open. */
  sail_open: true;
  /** The mast's sail is closed. */
  sail_closed: true;
  /** The mast's sail is moving. */
  sail_transitioning: true;
  /** The winch is up and empty. */
  winch_ready: true;
  /** A leak with no patch. */
  boat_leak: true;
  /** A leak that has been patched. */
  boat_repaired_patch: true;
  /** The entity is on fire. */
  fire: true;
  /** The entity has burnt out, and never works again. */
  burnt: true;
  /** The item is afloat on the sea. */
  floating: true;
}

/** Known tags complete in an editor. Any other string is allowed too, such as `bird_occupiable`. */
export type Tag = keyof Tags | (string & Record<never, never>);
