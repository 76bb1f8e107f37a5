import { z } from "zod";
import { OCCUPY_POSES, type OccupyPose } from "../../../shared/actions.ts";
import { reframe } from "../../../shared/frames.ts";
import type { Pose } from "../../../shared/geometry.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";

export const MAX_SOCKETS = 64;

const offset = z.number().min(-16).max(16).default(0);

const socket = z.object({
  name: z.string().min(1),
  x: offset,
  z: offset,
  rotation: z.number().min(-7).max(7).default(0),
  /** A socket with a pose is an occupy socket. One without only marks a point. */
  pose: z.enum(OCCUPY_POSES).nullable().default(null),
});

/** A named pose relative to its entity. */
export type Socket = z.output<typeof socket>;

export const Sockets = defineComponent({
  name: "sockets",
  data: z.object({
    sockets: z
      .array(socket)
      .max(MAX_SOCKETS)
      .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, "two sockets share a name"),
  }),
});

/** Gives an entity its sockets, in order. Do it before making it `Sittable`. */
export function setSockets(entity: Entity, sockets: readonly z.input<typeof socket>[]): void {
  entity.add(Sockets, { sockets: sockets.map((each) => socket.parse(each)) });
}

/** Every socket, relative to the entity. */
export const socketsOf = (entity: Entity): readonly Readonly<Socket>[] => entity.find(Sockets)?.sockets ?? [];

export const occupySocketsOf = (entity: Entity): Readonly<Socket>[] =>
  socketsOf(entity).filter(({ pose }) => pose);

export const findSocket = (entity: Entity, name: string): Readonly<Socket> | undefined =>
  socketsOf(entity).find((each) => each.name === name);

export const poseOfSocket = (entity: Entity, name: string): OccupyPose | undefined =>
  findSocket(entity, name)?.pose ?? undefined;

/** A socket's position and rotation in the world. */
export function socketInWorld(entity: Entity, relative: Readonly<Pose>): Pose {
  return reframe(reframe(relative, entity, undefined), entity.platform, undefined);
}
