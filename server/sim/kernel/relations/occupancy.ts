import { OCCUPY_POSES, type OccupyPose } from "../../../../shared/actions.ts";
import type { Point } from "../../../../shared/geometry.ts";
import { isPoint } from "../../../../shared/limits.ts";
import { checkWorld } from "../changes/integrity.ts";
import { CHANGE } from "../changes/record.ts";
import type { Refusal } from "../commands/action.ts";
import type { AnyComponent } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { announceTags, gatherTagRules, type TagRules } from "../entities/tags.ts";
import { changeFrame } from "../space/frames.ts";
import { GUARD, GUARDED_ATTEMPT, WORK } from "../tasks/roles.ts";

/** Why a character lost its place. */
export type ReleaseCause =
  | "left" // it asked to
  | "switched" // it took another place of the same kind
  | "interrupted" // it began something else
  | "evicted" // the host threw it off
  | "host_removed"
  | "occupant_removed";

/** A kind of place that a character can hold on a host, such as a seat, a wheel or a turn at a rope. */
export interface PlaceKind {
  /** The name that saves use, and that clients see in the occupant's field `occupying`. */
  name: string;
  /** A component that the host must have. The occupants are released when the host loses it. */
  requires?: AnyComponent;
  /** Tags that the occupant has while it holds the place. They work as a component's `tags` do, and may read the host too. */
  tags?: TagRules<Occupancy>;
  /** Runs once the occupant holds the place, and is where to move the occupant to it. Loading does not run it. */
  taken?(occupant: Entity, place: Occupancy): void;
  /** Runs once for every `taken`, however the place was lost. */
  released?(occupant: Entity, place: Occupancy, cause: ReleaseCause): void;
  /**
   * Runs when the occupant asks to leave, towards `heading` if it tried to walk. It must call `release`, now or later, or
   * return a reason to refuse. Without this function, the occupant leaves at once.
   *
   * A refusal also holds against another action, another place and logging out, unless `interruptible` is set.
   */
  leave?(occupant: Entity, place: Occupancy, heading: number | undefined): Refusal;
  /** If true, another action or another place ends this place at once, and `leave` is not called. */
  interruptible?: boolean;
  /** Calls off a `leave` that is taking its time. It runs when the place is taken again, or locked. */
  stay?(occupant: Entity, place: Occupancy): void;
}

/** A place that a character holds on a host. */
export interface Occupancy {
  /** The kind of place, from `definePlace`. */
  readonly kind: PlaceKind;
  /** The entity that the place is on. */
  readonly host: Entity;
  /** A name that only one character can hold on the host. With null, any number can share the place, as a crew does. */
  readonly slot: string | null;
  /**
   * A point in the host's own frame, which is saved with the place. It moves nobody, so the kind's `taken` function must
   * put the occupant there. Two characters can be given the same spot.
   */
  readonly spot: Readonly<Point> | null;
  /** How clients should draw the occupant, if the place says. */
  readonly pose: OccupyPose | null;
}

export type Claim = Pick<Occupancy, "kind" | "host"> & Partial<Occupancy>;

/** Declares a kind of place. `occupy` throws unless a plugin lists it in `places`. */
export const definePlace = (kind: PlaceKind): PlaceKind => kind;

/**
 * Whether a place has a slot or a spot, and so fixes where its occupant is.
 *
 * The mechanics leave it to a pinned place to position its occupant, who does not drown there. While that occupant is inside
 * an obstacle with no way out, leaving is refused with `no_room`, unless the kind has its own `leave` and is not `interruptible`.
 */
export const isPinned = (place: Occupancy): boolean => place.slot !== null || place.spot !== null;

/** The character who holds a slot of a host, or undefined if the slot is free. */
export const occupantAt = (host: Entity, slot: string): Entity | undefined =>
  host.occupants.find((occupant) => occupant.occupying?.slot === slot);

/** The characters who hold a place of one kind on a host, in order of arrival. */
export const occupantsOf = (host: Entity, kind: PlaceKind): Entity[] =>
  host.occupants.filter((occupant) => occupant.occupying?.kind === kind);

function runHook(hook: "taken" | "stay", occupant: Entity, place: Occupancy): void {
  occupant.world.tasks.run(WORK, place.kind, hook, occupant, place.kind[hook], occupant, place);
}

function runLeave(occupant: Entity, place: Occupancy, heading: number | undefined): Refusal {
  const { kind } = place;
  const leave = kind.leave?.bind(kind, occupant, place, heading);
  return occupant.world.tasks.run(GUARDED_ATTEMPT, kind, "leave", occupant, leave);
}

function whyBadClaim({ slot = null, spot = null, pose = null }: Claim): string | undefined {
  if (slot !== null && typeof slot !== "string") return `the slot ${String(slot)} is not text`;
  if (spot !== null && !isPoint(spot)) return `the spot (${spot.x}, ${spot.z}) is not a point`;
  return pose === null || OCCUPY_POSES.includes(pose) ? undefined : `there is no pose "${String(pose)}"`;
}

/** The reason why an entity may not board a deck, or undefined. An entity that is already aboard may always stay. */
export function whyNotBoard(entity: Entity, deck: Entity | undefined): Refusal {
  if (!deck || entity.platform === deck) return undefined;
  let refusal: Refusal;
  const { registry, tasks } = entity.world;
  for (const plugin of registry.plugins)
    refusal ??= tasks.run(GUARD, plugin, "whyNotBoard", entity, plugin.whyNotBoard, entity, deck);
  return refusal;
}

const frameOf = (host: Entity): Entity | undefined =>
  host.hasTag("walkableplatform") ? host : host.platform;

const holds = ({ occupying: held }: Entity, { kind, host, slot = null }: Claim): boolean =>
  held?.kind === kind && held.host === host && held.slot === slot;

/** The reason why `occupy` would refuse, or undefined. It changes nothing. */
export function whyNotOccupy(character: Entity, claim: Claim): Refusal {
  const { kind, host, slot = null } = claim;
  checkWorld(character.world, host);
  if (character.removed || character.inLimbo || host.removed || host.inLimbo) return "no_such_entity";
  if (kind.requires && !host.has(kind.requires)) return "wrong_target";
  // An occupant shares its host's frame, so occupants cannot form a chain, and a platform cannot be an occupant.
  if (host === character || host.occupying || character.occupants.length > 0) return "unsuitable";
  if (character.hasTag("walkableplatform")) return "unsuitable";
  if (holds(character, claim)) return undefined;
  if (slot !== null && occupantAt(host, slot)) return "occupied";
  return whyNotLeave(character) ?? whyNotBoard(character, frameOf(host));
}

/**
 * Gives a character a place, from `{ kind, host, slot?, spot?, pose? }`, and ends any place that it had. Returns the reason
 * for any refusal.
 *
 * The character is put in the frame of the host's deck, but stays where it is in the world. The call is refused if the slot
 * is taken, if the character may not leave its old place, or if `whyNotBoard` keeps it off the host's deck. A character
 * that takes its own place again stays there, in the new pose if one is given. Throws for a bad slot, spot or pose, or a
 * kind that no plugin lists.
 */
export function occupy(character: Entity, claim: Claim): Refusal {
  const { kind, host, slot = null, spot = null, pose = null } = claim;
  if (character.world.registry.places.get(kind.name) !== kind) {
    throw new Error(`The place "${kind.name}" is not in the places of any plugin`);
  }
  const problem = whyBadClaim(claim);
  if (problem) throw new Error(`${character} cannot take a place on ${host}: ${problem}`);
  const refusal = whyNotOccupy(character, claim);
  if (refusal) return refusal;
  const held = character.occupying;
  if (held && holds(character, claim)) {
    runHook("stay", character, held);
    if (pose !== null && pose !== held.pose) amendPlace(character, { pose });
    return undefined;
  }

  const kept = giveUpPlace(character, held?.kind === kind ? "switched" : "interrupted");
  if (kept) return kept;
  // Game code that heard of the release may have changed either party.
  const overtaken = held && (character.occupying ? "busy" : whyNotOccupy(character, claim));
  if (overtaken) return overtaken;
  link(character, { kind, host, slot, spot, pose });
  const place = character.occupying as Occupancy;
  changeFrame(character, frameOf(host));
  character.emit("took_place", place);
  announceTags(host);
  runHook("taken", character, place);
  return undefined;
}

/** Changes the spot or the pose of the place held, which keeps its turn in the order of arrival. Throws for a bad one. */
export function amendPlace(character: Entity, change: Partial<Pick<Occupancy, "spot" | "pose">>): void {
  const place = character.occupying;
  if (!place) return;
  const { spot = place.spot, pose = place.pose } = change;
  const problem = whyBadClaim({ ...place, spot, pose });
  if (problem) throw new Error(`${character} cannot change its place on ${place.host}: ${problem}`);
  character.set("occupying", frozen({ ...place, spot, pose }));
  character.mark(CHANGE.structure);
  place.host.mark(CHANGE.state);
}

/**
 * Keeps a character in the place that it holds, as on a ride. Refuses with `nothing_to_release` if it holds none.
 *
 * The character has the tag `place_locked`. An action that would take it out is refused with `locked`, walking does nothing,
 * and logging out leaves it in the place. The lock is saved. It ends with `unlockPlace`, or when the place is lost by
 * `release`, `eject`, teleporting the character or removing the host. Teleporting the host takes the character along, unless
 * the deck there refuses it. Other players can still burn a built-in seat or hammer it down, unless you veto that.
 */
export function lockPlace(character: Entity): Refusal {
  const place = character.occupying;
  if (!place) return "nothing_to_release";
  runHook("stay", character, place);
  character.addTag("place_locked");
  return undefined;
}

/** Lifts any lock from `lockPlace`, so that the character can leave its place when it chooses. */
export function unlockPlace(character: Entity): void {
  character.removeTag("place_locked");
}

/** Ends a character's place, even a locked one. To leave as if the player had asked to, use `askToLeave`. */
export function release(character: Entity, cause: ReleaseCause): void {
  const place = character.occupying;
  if (!place) return;
  link(character, undefined);
  // The tags of one that is being removed go with it, unannounced.
  if (character.removed) gatherTagRules(character, true);
  else announceTags(character);
  announceTags(place.host);
  unlockPlace(character);
  character.world.unsettle(character);
  const released = place.kind.released?.bind(place.kind, character, place, cause);
  character.world.tasks.run(WORK, place.kind, "released", character, released);
  character.emit("released", { place, cause });
}

/** Releases a host's occupants, or only those in one kind of place. Like `release`, it cannot be refused. */
export function releaseAll(host: Entity, cause: ReleaseCause, kind?: PlaceKind): void {
  for (const occupant of kind ? occupantsOf(host, kind) : host.occupants) release(occupant, cause);
}

/** What keeps a character in its place against its own wish: a lock, the tag `busy`, or a veto on `release`. */
function whyNotLeave(character: Entity): Refusal {
  if (!character.occupying) return undefined;
  if (character.hasTag("place_locked")) return "locked";
  if (character.hasTag("busy")) return "busy";
  const request = { actor: character, args: {}, target: undefined };
  const { registry, tasks } = character.world;
  let refusal: Refusal;
  for (const plugin of registry.plugins)
    refusal ??= tasks.run(GUARD, plugin, "veto.release", character, plugin.veto?.release, request);
  return refusal;
}

/** Ends a character's place at once, as when it begins something else, or returns the reason why it may not leave. */
export function giveUpPlace(character: Entity, cause: ReleaseCause = "interrupted"): Refusal {
  const place = character.occupying;
  if (!place) return undefined;
  const refusal =
    whyNotLeave(character) ?? (place.kind.interruptible ? undefined : runLeave(character, place, undefined));
  if (!refusal) release(character, cause);
  return refusal;
}

/** Asks a character's place to let it go, which may take time. Refuses if it holds none, or may not leave. */
export function askToLeave(character: Entity, heading?: number): Refusal {
  const place = character.occupying;
  if (!place) return "nothing_to_release";
  const refusal = whyNotLeave(character);
  if (refusal) return refusal;
  if (place.kind.leave) return runLeave(character, place, heading);
  release(character, "left");
  return undefined;
}

function frozen(place: Occupancy): Occupancy {
  const { spot } = place;
  return Object.freeze({ ...place, spot: spot && Object.freeze({ x: spot.x, z: spot.z }) });
}

/** Writes both ends of the relation, with no other effect. Loading needs only this. */
export function link(character: Entity, place: Occupancy | undefined): void {
  const host = place?.host ?? character.occupying?.host;
  if (!host) return;
  const others = host.occupants.filter((occupant) => occupant !== character);
  character.set("occupying", place && frozen(place));
  host.set("occupants", Object.freeze(place ? [...others, character] : others));
  character.mark(CHANGE.structure);
  host.mark(CHANGE.structure);
}
