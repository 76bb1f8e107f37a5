import type { GameEvents } from "../shared/events.ts";
import type { Tag } from "../shared/tags.ts";
import type { Entity } from "./entity.ts";
import type { KeelsonError } from "./errors.ts";

export type ConnectionState = "connected" | "reconnecting" | "closed";

/** The events that the library itself fires, with their listeners' arguments. */
interface LibraryEvents {
  /** `error` says why it is not connected, unless `leave` is why. */
  connection: [state: ConnectionState, error: KeelsonError | undefined];
  /** A patch has been applied. */
  patch: [tick: number];
  entity_entered: [entity: Entity];
  /** It has gone out of view, or been removed. */
  entity_left: [entity: Entity];
  /** The tags that an entity comes into view with fire nothing. */
  tag_added: [entity: Entity, tag: Tag];
  tag_removed: [entity: Entity, tag: Tag];

  /** These two are predicted. If the server disagrees, the opposite one follows. */
  got_on_platform: [platform: Entity];
  got_off_platform: [platform: Entity];
  /** A patch showed that the predicted position was out by this many u. */
  corrected: [distance: number];

  zoomcamera: [step: { zoomout: boolean; zoom: number }];
  playboatmusic: [];
}

/** Every event of `Game.on`. One from the server gives the entity that it happened to, and its data. */
export type ClientEvents = LibraryEvents & {
  [Name in keyof GameEvents]: [entity: Entity, data: GameEvents[Name]];
};
