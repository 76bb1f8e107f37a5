/** Every tag by name. A plugin adds its own by declaration merging. */
export interface Tags {
  // Kinds of thing
  /** A character that a client controls. */
  player: true;
  /** Anything that walks, whether or not it is a player. */
  character: true;
  /** A platform with a rudder, which sails, oars and collisions move. */
  boat: true;
  /** Something that a character can pick up and carry. */
  item: true;
  /**
   * An obstacle to walkers and boats, which no action reaches through. The component `Solid` gives this tag, and a
   * game's own component, such as a door, can derive it.
   */
  solid: true;
  /** A wheel that a character can take, to steer the boat. */
  steeringwheel: true;
  /** Something under water that a winch's claw can take. */
  salvage: true;
  /** A tool that the action `light` accepts. */
  torch: true;
  /** A tool that the action `hammer` accepts. */
  hammer: true;
  /** Something built, which a hammer can take down. */
  fitting: true;
  /** A creature that suits a cage of the default type. */
  bird: true;
  /** An area that notices what enters and leaves it. Every gate has this tag too. */
  "keelson:zone": true;
  /** A zone that sends boats and walkers to another world. */
  "keelson:gate": true;

  // Platforms
  /** A platform: a deck that carries everything that stands on it. */
  walkableplatform: true;
  /**
   * The platform takes no more characters, because those aboard have reached its capacity, or because a plugin called
   * `setFull`.
   */
  walkableplatform_full: true;
  /**
   * The platform has no wall round its rim. A walker steps on to whatever adjoins the edge, or else hops if it can, or
   * else falls in the water.
   */
  no_rim: true;
  /** The entity rides no platform, so a deck passes under it. */
  ignorewalkableplatforms: true;
  /** The entity is not destroyed when its platform sinks or is removed. */
  ignorewalkableplatformdrowning: true;
  /** A game gives this to a missile in flight, so that the missile rides no platform. */
  activeprojectile: true;
  /** A game gives this to something in the air, so that it rides no platform. */
  flying: true;
  /** A game gives this to a visual effect, so that the effect rides no platform. */
  FX: true;
  /** A game gives this to decoration, so that the decoration rides no platform. */
  DECOR: true;
  /** The entity is stowed, as when it is carried or caged. It is out of the world, and rides no platform. */
  INLIMBO: true;
  /** A game gives this to the marker of a group, so that the marker rides no platform. */
  herd: true;

  // Characters
  /** The character's actions are refused with `busy`, and it cannot leave its place by choice. */
  busy: true;
  /** The character is walking. */
  walking: true;
  /** The character is in a hop, from its wind-up to its landing. */
  hopping: true;
  /** The character's hop has taken off, so the character rides no platform. */
  airborne: true;
  /** The character is jumping on to or off a place, such as a seat. */
  leaping: true;
  /** A plugin has locked the character in its place, with `lockPlace`. */
  place_locked: true;
  /** The character is in the middle of a stroke. */
  rowing: true;
  /** The character is in the middle of a heave on a sail. */
  heaving: true;
  /** The character holds a steering wheel. */
  steeringboat: true;
  /** The character holds a wheel, and its last order turns the rudder towards a smaller angle. */
  turning_left: true;
  /** The character has fallen into the sea, and has not yet woken ashore. It rides no platform. */
  drowning: true;
  /** The drowned character lies ashore, and is about to wake. */
  washed_ashore: true;
  /**
   * The character swims where others drown, and can hop aboard from the water. A deck's rim holds it as it holds
   * anyone.
   */
  amphibious: true;
  /** The amphibious character is in the water. */
  swimming: true;
  /** The entity loses no health and does not drown. */
  invincible: true;
  /** The player is still in the world, but its client is not connected. */
  disconnected: true;
  /**
   * The character raises anchors faster, heaves harder and rows more strongly. The tuning's `skills` says by how much.
   */
  expert_sailor: true;
  /**
   * The character raises anchors, heaves and steers faster, and wears oars less. The tuning's `skills` says by how
   * much.
   */
  master_crewman: true;

  // Boats
  /** The boat is under way. */
  boat_moving: true;
  /** The boat's rudder is turning towards the ordered heading. */
  boat_turning: true;
  /**
   * The boat is held still: by a brake, by an obstacle on deck that crosses the rim, or because its centre is over
   * land.
   */
  halted: true;
  /** The last player has left the boat, and no player has boarded since. */
  drifting: true;
  /** One of the boat's sails pulls and no anchor lies on the bottom, so a rider's camera zooms out. */
  doplatformcamerazoom: true;
  /** The boat is losing health to a leak, or has a hull that decays. */
  is_leaking: true;
  /** While this entity is aboard, carried or not, the hull takes half the crash damage and decays at half the rate. */
  boat_health_buffer: true;
  /** The entity's health is 0. To revive it, remove this tag and call `setHealth`. */
  dead: true;

  // Fittings, leaks and items
  /** The wheel has a character at it, or the cage has a creature in it. */
  occupied: true;
  /** The seat has a free socket. */
  cansit: true;
  /** The anchor is not holding the boat. It may be fully up, or on its way. */
  anchor_raised: true;
  /** The anchor lies on the bottom, and drags the boat. */
  anchor_lowered: true;
  /** The anchor's line is moving. */
  anchor_transitioning: true;
  /** The mast's sail is fully open. */
  sail_open: true;
  /** The mast's sail is fully closed. */
  sail_closed: true;
  /** The mast's sail is partly open. */
  sail_transitioning: true;
  /** The winch's line is up, and its claw is empty. */
  winch_ready: true;
  /** The leak has no patch. */
  boat_leak: true;
  /** The leak has been sealed with a patch. */
  boat_repaired_patch: true;
  /** The entity is burning. */
  fire: true;
  /** The entity has burnt out, and never works again. */
  burnt: true;
  /** The item is afloat on the sea. */
  floating: true;
}

/** Known tags complete in an editor. Any other string is allowed too, such as `bird_occupiable`. */
export type Tag = keyof Tags | (string & Record<never, never>);
