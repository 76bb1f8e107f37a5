import { convertAngle, convertPose, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, OccupyPose, PlaceKind, Reason, Refusal } from "../../kernel/index.ts";
import {
  amendPlace,
  announceTags,
  canPass,
  defineComponent,
  definePlace,
  distance,
  OCCUPY_POSES,
  occupantAt,
  occupantsOf,
  occupy,
  release,
  releaseAll,
  trackPrevious,
  z,
} from "../../kernel/index.ts";
import { whyCharred } from "../fire/index.ts";
import { findFooting, Leap, leapTo, Walker } from "../walking/index.ts";
import type { Socket, SocketOptions } from "./sockets.ts";
import { findSocket, occupySocketsOf, poseOfSocket, Sockets, socketInWorld, socketsOf } from "./sockets.ts";

const STEP_OFF_U = 1;

const ORIGIN_SOCKET: Readonly<Socket> = { name: "", x: 0, z: 0, rotation: 0, pose: null };

const previousPose = trackPrevious<OccupyPose>();

/**
 * Makes an entity a seat that players can use with the action `sit`. They sit on its sockets that have a pose, or at
 * its origin if it has none. `pose` is used where neither the sitter nor the socket gives one.
 *
 * A socket holds one sitter, and is reserved from the start of the leap on until the end of the leap off. Getting up is
 * refused with `no_room` if there is nowhere to stand. `sit` on the sitter's own seat changes the pose, and cancels a
 * leap off.
 */
export const Sittable: Component<{ pose: OccupyPose }> = defineComponent({
  name: "sittable",
  data: z.object({ pose: z.enum(OCCUPY_POSES).default("chair") }),
  tags: { cansit: (_, seat) => !seat.hasTag("burnt") && freeSeatsOn(seat).length > 0 },
  added: (seat, { pose }) => void previousPose(seat, pose),
  changed(seat, { pose }) {
    const before = previousPose(seat, pose);
    if (before === pose) return;
    for (const sitter of sittersOf(seat)) {
      const place = sitter.occupying;
      if (place?.pose === before && !poseOfSocket(seat, place.slot ?? "")) amendPlace(sitter, { pose });
    }
  },
  removed(seat) {
    releaseAll(seat, "host_removed", Seated);
    seat.emit("becomeunsittable");
  },
  on: {
    onignite(seat) {
      for (const sitter of sittersOf(seat)) sitter.emit("sittableonfire", { seat: seat.id });
    },
    onburnt(seat) {
      if (freeSeatsOn(seat).length > 0) seat.emit("becomeunsittable");
      eject(seat);
    },
    tag_added(seat, tag) {
      if (tag === "cansit") seat.emit("becomesittable");
    },
    tag_removed(seat, tag) {
      // A seat that burns down says so after `onburnt`.
      if (tag === "cansit" && !seat.hasTag("burnt")) seat.emit("becomeunsittable");
    },
    // Hammering frees nobody who is locked in: only the game's own code may end a lock.
    hammered: (seat) => sendOff(seat, (sitter) => !sitter.hasTag("place_locked")),
  },
});

export const Seated: PlaceKind = definePlace({
  name: "seat",
  interruptible: true,
  leave: (sitter, _, heading) => stepOff(sitter, heading),
  stay(sitter) {
    if (sitter.find(Leap)?.way === "off") leapToSocket(sitter);
  },
});

/** The seat stays reserved until the hop off it ends. */
function stepOff(sitter: Entity, heading?: number): Refusal {
  if (sitter.find(Leap)?.way === "off") return undefined;
  const angle = heading === undefined ? sitter.rotation : convertAngle(heading, WORLD, sitter.platform);
  const spot = findFooting(sitter, sitter, STEP_OFF_U, angle);
  if (!spot) return "no_room";
  leapTo(sitter, spot, sitter.world.tuning.seats.hopTicks, "off");
  return undefined;
}

/** The socket that a sitter holds, unless its host has lost it. */
function socketHeldBy({ occupying }: Entity): Readonly<Socket> | undefined {
  return occupying?.slot ? findSocket(occupying.host, occupying.slot) : ORIGIN_SOCKET;
}

function leapToSocket(sitter: Entity): void {
  const [place, socket] = [sitter.occupying, socketHeldBy(sitter)];
  if (place?.kind !== Seated || !socket) return;
  const target = convertPose(socket, place.host, sitter.platform);
  sitter.moveTo(sitter, target.rotation);
  leapTo(sitter, target, sitter.world.tuning.seats.hopTicks, "on");
}

/**
 * Replaces an entity's sockets, which are up to 64 named points in its own frame. Each is
 * `{ name, x, z, rotation, pose }`, and only the name is required.
 *
 * A sitter follows its socket. It is put off, even if it is locked in, when the socket is gone or has moved behind an
 * obstacle. Throws for a bad socket, and then changes nothing.
 */
export function setSockets(entity: Entity, sockets: readonly SocketOptions[]): void {
  const before = new Map(sittersOf(entity).map((sitter) => [sitter, socketHeldBy(sitter)]));
  entity.add(Sockets, { sockets: sockets as Socket[] });
  for (const [sitter, old] of before) {
    const socket = socketHeldBy(sitter);
    const moved = socket?.x !== old?.x || socket?.z !== old?.z || socket?.rotation !== old?.rotation;
    if (!socket || (moved && !canGetTo(sitter, entity, socket))) release(sitter, "evicted");
    else if (moved && sitter.find(Leap)?.way !== "off") leapToSocket(sitter);
    if (socket?.pose && old?.pose === sitter.occupying?.pose) amendPlace(sitter, { pose: socket.pose });
  }
  announceTags(entity);
}

const canGetTo = (character: Entity, host: Entity, socket: Readonly<Socket>): boolean =>
  canPass(character, WORLD, socketInWorld(host, socket), host);

/** Lists the characters who sit on an entity, in order of arrival. */
export const sittersOf = (seat: Entity): Entity[] => occupantsOf(seat, Seated);

/** The occupy sockets that nobody holds. An entity with none has a nameless one at its origin. */
function freeSeatsOn(host: Entity): Readonly<Socket>[] {
  const sockets = occupySocketsOf(host);
  return (sockets.length > 0 ? sockets : [ORIGIN_SOCKET]).filter(({ name }) => !occupantAt(host, name));
}

/**
 * Makes a seat's sitters get up, even those who are locked in, and fires `becomeunsittable`. A sitter with no `Walker`
 * stays.
 */
export function eject(seat: Entity): void {
  sendOff(seat, () => true);
}

function sendOff(seat: Entity, mustGo: (sitter: Entity) => boolean): void {
  const sitters = sittersOf(seat).filter(mustGo);
  if (sitters.length > 0) seat.emit("becomeunsittable");
  for (const sitter of sitters) {
    if (sitter.has(Walker) && sitter.occupying?.host === seat && stepOff(sitter)) release(sitter, "evicted");
  }
}

export function whyNotSitOn(seat: Entity, sitter?: Entity): Refusal {
  if (!seat.has(Sittable)) return "wrong_target";
  const hasRoom = seat.hasTag("cansit") || (sitter && sittersOf(seat).includes(sitter));
  return whyCharred(seat) ?? (hasRoom ? undefined : "occupied");
}

export interface OccupyOptions {
  /** The default is the nearest free occupy socket, else the origin. */
  socket?: string;
  /** The default is the socket's, else the seat's, else `chair`. */
  pose?: OccupyPose;
}

/** The socket that a character gets, or why it gets none. */
function chooseSocket(character: Entity, host: Entity, name: string | undefined): Readonly<Socket> | Reason {
  const here = character.position;
  const gap = (socket: Socket): number => distance(socketInWorld(host, socket), here);
  const choices =
    name === undefined
      ? freeSeatsOn(host).sort((a, b) => gap(a) - gap(b))
      : socketsOf(host).filter((socket) => socket.name === name);
  if (choices.length === 0) return name === undefined ? "occupied" : "no_such_socket";
  return choices.find((socket) => canGetTo(character, host, socket)) ?? "blocked";
}

/**
 * Seats a character on any entity, from any distance. The entity need not be `Sittable`.
 *
 * The character gets the `socket` named in the options, or else the nearest free socket that has a pose. If the entity
 * has no socket with a pose, the character sits at its origin. The pose is the `pose` in the options, or else the
 * socket's, the seat's or `chair`. A character who sits there already stays, and takes any new pose.
 *
 * Refuses with `occupied`, `no_such_socket`, `burning`, `burnt`, or `blocked` if an obstacle is in the way, or as
 * `occupy` does.
 */
export function startOccupy(character: Entity, host: Entity, options: OccupyOptions = {}): Refusal {
  const held = character.occupying;
  if (held?.kind === Seated && held.host === host && (options.socket ?? held.slot) === held.slot) {
    // Someone whom a burnt seat is throwing off cannot sit back down on it.
    const charred = character.find(Leap)?.way === "off" ? whyCharred(host) : undefined;
    return charred ?? occupy(character, { ...held, pose: options.pose });
  }
  const socket = whyCharred(host) ?? chooseSocket(character, host, options.socket);
  if (typeof socket === "string") return socket;

  const pose = options.pose ?? socket.pose ?? host.find(Sittable)?.pose ?? "chair";
  const refusal = occupy(character, { kind: Seated, host, slot: socket.name, pose });
  if (!refusal) leapToSocket(character);
  return refusal;
}
