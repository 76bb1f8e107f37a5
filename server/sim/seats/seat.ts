import { z } from "zod";
import { OCCUPY_POSES, type OccupyPose } from "../../../shared/actions.ts";
import { reframe } from "../../../shared/frames.ts";
import { distance } from "../../../shared/geometry.ts";
import { whyCharred } from "../fire/burnable.ts";
import type { Refusal } from "../kernel/action.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import {
  askToLeave,
  definePlace,
  holderOf,
  occupantsOf,
  occupy,
  release,
  releaseAll,
} from "../kernel/occupancy.ts";
import { findFooting } from "../walking/footing.ts";
import { Leap, leapTo } from "../walking/leap.ts";
import { Walker } from "../walking/walker.ts";
import { findSocket, occupySocketsOf, type Socket, socketInWorld } from "./sockets.ts";

const STEP_OFF_U = 1;

/** Offers an entity's occupy sockets to players, or its centre if it has none. */
export const Sittable: Component<{ pose: OccupyPose }> = defineComponent({
  name: "sittable",
  data: z.object({ pose: z.enum(OCCUPY_POSES).default("chair") }),
  added: refreshCanSit,
  removed(seat) {
    releaseAll(seat, "host_removed", Seated);
    seat.removeTag("cansit");
    seat.emit("becomeunsittable");
  },
  on: {
    onignite(seat) {
      for (const sitter of sittersOf(seat)) sitter.emit("sittableonfire", { seat: seat.id });
    },
    onburnt(seat) {
      refreshCanSit(seat);
      eject(seat);
    },
    hammered: eject,
  },
});

export const Seated = definePlace({
  name: "seat",
  interruptible: true,
  taken: (_, { host }) => refreshCanSit(host),
  released: (_, { host }) => refreshCanSit(host),
  /** The seat stays reserved until the hop off it ends. */
  leave(sitter, _, heading) {
    if (sitter.find(Leap)?.way === "off") return undefined;
    const angle = heading === undefined ? sitter.rotation : heading - (sitter.platform?.rotation ?? 0);
    const spot = findFooting(sitter, sitter, STEP_OFF_U, angle);
    if (!spot) return "no_room";
    leapTo(sitter, spot, sitter.world.tuning.seats.hopTicks, "off");
    return undefined;
  },
});

export const sittersOf = (seat: Entity): Entity[] => occupantsOf(seat, Seated);

/** The occupy sockets or, with none, a nameless one at the entity's origin. */
function seatsOn(host: Entity): readonly Readonly<Socket>[] {
  const sockets = occupySocketsOf(host);
  return sockets.length > 0 ? sockets : [{ name: "", x: 0, z: 0, rotation: 0, pose: null }];
}

const freeSeatsOn = (host: Entity): Readonly<Socket>[] =>
  seatsOn(host).filter(({ name }) => !holderOf(host, name));

function refreshCanSit(seat: Entity): void {
  if (!seat.has(Sittable)) return;
  const free = !seat.hasTag("burnt") && freeSeatsOn(seat).length > 0;
  if (free === seat.hasTag("cansit")) return;
  seat.setTag("cansit", free);
  seat.emit(free ? "becomesittable" : "becomeunsittable");
}

/** Only signals. A sitter that can walk answers by leaving. */
export function eject(seat: Entity): void {
  const sitters = sittersOf(seat);
  if (sitters.length > 0) seat.emit("becomeunsittable");
  for (const sitter of sitters) if (sitter.has(Walker) && askToLeave(sitter)) release(sitter, "evicted");
}

export function whyNotSitOn(seat: Entity): Refusal {
  if (!seat.has(Sittable)) return "wrong_target";
  return whyCharred(seat) ?? (seat.hasTag("cansit") ? undefined : "occupied");
}

export interface OccupyOptions {
  /** The default is the nearest free occupy socket, else the origin. */
  socket?: string;
  /** The default is the socket's, else the seat's, else `chair`. */
  pose?: OccupyPose;
}

/** Seats a character on any entity, even a bare locator. It checks that the socket is free, and not the reach. */
export function startOccupy(character: Entity, host: Entity, options: OccupyOptions = {}): Refusal {
  const here = character.position;
  const gap = (socket: Socket): number => distance(socketInWorld(host, socket), here);
  const socket =
    options.socket === undefined
      ? freeSeatsOn(host).sort((a, b) => gap(a) - gap(b))[0]
      : findSocket(host, options.socket);
  const held = character.occupying;
  if (held?.kind === Seated && held.host === host && (options.socket ?? held.slot) === held.slot)
    return undefined;
  const charred = whyCharred(host);
  if (charred) return charred;
  if (!socket) return options.socket === undefined ? "occupied" : "no_such_socket";

  const pose = options.pose ?? socket.pose ?? host.find(Sittable)?.pose ?? "chair";
  const refusal = occupy(character, { kind: Seated, host, slot: socket.name, pose });
  if (refusal) return refusal;
  const target = reframe(socketInWorld(host, socket), undefined, character.platform);
  character.moveTo(character, target.rotation);
  leapTo(character, target, character.world.tuning.seats.hopTicks, "on");
  return undefined;
}
