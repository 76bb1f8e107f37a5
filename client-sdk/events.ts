import type { GameEvents } from "../shared/events.ts";
import type { PlainNames } from "../shared/names.ts";
import type { Tag } from "../shared/tags.ts";
import type { Entity } from "./entity.ts";
import type { KeelsonError } from "./errors.ts";

/** Whether a game is in touch with its server. `closed` is final: call `connect` again for a new game. */
export type ConnectionState = "connected" | "reconnecting" | "closed";

/** The events that the library itself fires, with their listeners' arguments. @inline */
interface LibraryEvents {
  /** The connection's state has changed. `error` says why it is not connected, unless `leave` is why. */
  connection: [state: ConnectionState, error: KeelsonError | undefined];
  /** A patch has been applied. While nothing in view changes, this fires only about twice a second. */
  patch: [tick: number];
  /** An entity has come into view. A platform enters before its riders, and those there at `connect` fire nothing. */
  entity_entered: [entity: Entity];
  /** An entity has gone out of view, or been removed. */
  entity_left: [entity: Entity];
  /** An entity in view has gained a tag. The tags that it comes into view with fire nothing. */
  tag_added: [entity: Entity, tag: Tag];
  /** An entity in view has lost a tag. */
  tag_removed: [entity: Entity, tag: Tag];

  /** The player is predicted to have boarded. If the server disagrees, `got_off_platform` follows. */
  got_on_platform: [platform: Entity];
  /** The player is predicted to have left a platform. If the server disagrees, `got_on_platform` follows. */
  got_off_platform: [platform: Entity];
  /** A patch showed that the predicted position was out by this many u. */
  corrected: [distance: number];

  /**
   * One step of the boat camera's zoom, which takes 20 steps of 0.25 over 4 s. It zooms out while a sail pulls and no
   * anchor holds, and back in otherwise.
   */
  zoomcamera: [step: { zoomout: boolean; zoom: number }];
  /** The speed of the player's platform has risen past 0.894 u/s. */
  playboatmusic: [];

  /**
   * The player is in another world, which `game.world` names. The old world's entities have all left and the new one's
   * have entered, and `me`, `terrain` and `tuning` are the new world's.
   */
  "keelson:world_changed": [from: string];
}

/**
 * Every event of `Game.on`. An event from the server fires after the patch that shows it, and gives the entity that it
 * happened to and its data.
 *
 * An event for the whole world may be about an entity that is out of view. That entity then has only its `id`, and an
 * empty `prefab`. The client library of release 0.1.0 ignores such an event.
 */
export type ClientEvents = DeclaredEvents & PlainNames<DeclaredEvents>;

/** @inline */
type DeclaredEvents = LibraryEvents & {
  [Name in keyof GameEvents]: [entity: Entity, data: GameEvents[Name]];
};
