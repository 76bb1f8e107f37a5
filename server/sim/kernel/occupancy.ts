import type { OccupyPose } from "../../../shared/actions.ts";
import type { Point } from "../../../shared/geometry.ts";
import type { Refusal } from "./action.ts";
import type { AnyComponent } from "./component.ts";
import type { Entity } from "./entity.ts";
import { changeFrame } from "./frames.ts";

export type ReleaseCause =
  | "left" // it asked to
  | "switched" // it took another place of the same kind
  | "interrupted" // it began something else
  | "evicted" // the host threw it off
  | "host_removed"
  | "occupant_removed";

/** A kind of place that a character can hold: a seat, a wheel, a spot in a pool, a turn at a rope. */
export interface PlaceKind {
  /** Clients see it as the field `occupying`. */
  name: string;
  /** What a host must have. That component's `removed` should release the occupants. */
  requires?: AnyComponent;
  taken?(occupant: Entity, place: Occupancy): void;
  /** Runs once for every `taken`, however the place was lost. */
  released?(occupant: Entity, place: Occupancy, cause: ReleaseCause): void;
  /** Runs when the occupant asks to leave, towards `heading` if it tried to walk. The default is `release`. */
  leave?(occupant: Entity, place: Occupancy, heading: number | undefined): Refusal;
}

export interface Occupancy {
  readonly kind: PlaceKind;
  readonly host: Entity;
  /** No two hold the same slot of a host. Null is for a place in a crew, which any number can share. */
  readonly slot: string | null;
  /** The spot that it reserves, in the host's frame. */
  readonly spot: Readonly<Point> | null;
  readonly pose: OccupyPose | null;
}

export type Claim = Pick<Occupancy, "kind" | "host"> & Partial<Occupancy>;

export const definePlace = (kind: PlaceKind): PlaceKind => kind;

/** Whether a place fixes where its occupant is. One in a crew does not. */
export const isPinned = (place: Occupancy): boolean => place.slot !== null || place.spot !== null;

/** Who holds a slot of a host, if anyone does. */
export const holderOf = (host: Entity, slot: string): Entity | undefined =>
  host.occupants.find((occupant) => occupant.occupying?.slot === slot);

/** Those who hold a place of one kind on a host, in order of arrival. */
export const occupantsOf = (host: Entity, kind: PlaceKind): Entity[] =>
  host.occupants.filter((occupant) => occupant.occupying?.kind === kind);

/** Gives a character a place, and ends the one that it had. Taking its own place again does nothing. */
export function occupy(
  character: Entity,
  { kind, host, slot = null, spot = null, pose = null }: Claim,
): Refusal {
  if (character.world.registry.places.get(kind.name) !== kind) {
    throw new Error(`The place "${kind.name}" is not in the places of any plugin`);
  }
  if (character.removed || character.inLimbo || host.removed || host.inLimbo) return "no_such_entity";
  if (kind.requires && !host.has(kind.requires)) return "wrong_target";
  // A chain of occupants would have no one frame, and neither would a platform on a seat.
  if (host === character || host.occupying || character.occupants.length > 0) return "unsuitable";
  if (character.hasTag("walkableplatform")) return "unsuitable";
  const held = character.occupying;
  if (held?.kind === kind && held.host === host && held.slot === slot) return undefined;
  if (slot !== null && holderOf(host, slot)) return "occupied";

  release(character, held?.kind === kind ? "switched" : "interrupted");
  const place = { kind, host, slot, spot: spot && { x: spot.x, z: spot.z }, pose };
  link(character, place);
  changeFrame(character, host.hasTag("walkableplatform") ? host : host.platform);
  character.emit("took_place", place);
  kind.taken?.(character, place);
  return undefined;
}

/** The one way to lose a place. */
export function release(character: Entity, cause: ReleaseCause): void {
  const place = character.occupying;
  if (!place) return;
  link(character, undefined);
  character.world.unsettle(character);
  place.kind.released?.(character, place, cause);
  character.emit("released", { place, cause });
}

export function releaseAll(host: Entity, cause: ReleaseCause, kind?: PlaceKind): void {
  for (const occupant of kind ? occupantsOf(host, kind) : host.occupants) release(occupant, cause);
}

/** A character's own wish to leave, which its place may take time over or refuse. */
export function askToLeave(character: Entity, heading?: number): Refusal {
  const place = character.occupying;
  if (!place) return "nothing_to_release";
  if (place.kind.leave) return place.kind.leave(character, place, heading);
  release(character, "left");
  return undefined;
}

/** Writes both ends of the relation, with no other effect. Loading needs only this. */
export function link(character: Entity, place: Occupancy | undefined): void {
  const host = place?.host ?? character.occupying?.host;
  if (!host) return;
  (character as { occupying: Occupancy | undefined }).occupying = place;
  (host as { occupants: readonly Entity[] }).occupants = place
    ? [...host.occupants, character]
    : host.occupants.filter((occupant) => occupant !== character);
  character.touch("data");
  host.touch("data");
}
