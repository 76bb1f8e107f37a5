import { convertPose, WORLD } from "../../../../shared/frames.ts";
import type { Entity, OccupyPose, Pose } from "../../kernel/index.ts";
import { defineComponent, OCCUPY_POSES, roundTo, z } from "../../kernel/index.ts";

const MAX_SOCKETS = 64;

const offset = z.number().min(-16).max(16).default(0);

const socket = z.object({
  name: z.string().min(1),
  x: offset,
  z: offset,
  rotation: z.number().min(-7).max(7).default(0),
  /** A socket with a pose is for sitting. A socket with no pose only marks a point. */
  pose: z.enum(OCCUPY_POSES).nullable().default(null),
});

/**
 * Describes a named point on an entity, with a position and a rotation in that entity's frame. A socket with a `pose`
 * (`chair`, `bed`, `floor` or `stool`) is for sitting, and one whose `pose` is null only marks a point.
 */
export type Socket = z.output<typeof socket>;

/** A socket as a game gives it: all but the name has a default. */
export type SocketOptions = z.input<typeof socket>;

const rounded = ({ name, x, z, rotation, pose }: Readonly<Socket>): Socket => ({
  name,
  x: roundTo(x, 0.01) + 0,
  z: roundTo(z, 0.01) + 0,
  rotation: roundTo(rotation, 0.01) + 0,
  pose,
});

export const Sockets = defineComponent({
  name: "sockets",
  data: z.object({
    sockets: z
      .array(socket)
      .max(MAX_SOCKETS)
      .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, "two sockets share a name"),
  }),
  fields: { "keelson:sockets": ({ sockets }) => (sockets.length > 0 ? sockets.map(rounded) : undefined) },
});

/** Lists an entity's sockets, in its own frame. */
export const socketsOf = (entity: Entity): readonly Readonly<Socket>[] => entity.find(Sockets)?.sockets ?? [];

/** Lists an entity's sockets that are for sitting, which are those with a pose. */
export const occupySocketsOf = (entity: Entity): Readonly<Socket>[] =>
  socketsOf(entity).filter(({ pose }) => pose);

export const findSocket = (entity: Entity, name: string): Readonly<Socket> | undefined =>
  socketsOf(entity).find((each) => each.name === name);

/** Returns the sitting pose of a named socket, or undefined if there is no such socket or it has no pose. */
export const poseOfSocket = (entity: Entity, name: string): OccupyPose | undefined =>
  findSocket(entity, name)?.pose ?? undefined;

/** Converts a socket's position and rotation from its entity's frame to the world's. */
export function socketInWorld(entity: Entity, relative: Readonly<Pose>): Pose {
  return convertPose(relative, entity, WORLD);
}
