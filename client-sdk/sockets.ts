import type { OccupyPose } from "../shared/actions.ts";
import { builtInFields } from "../shared/fields.ts";
import { reframe } from "../shared/frames.ts";
import type { Pose } from "../shared/geometry.ts";
import type { KeptNames } from "../shared/names.ts";
import type { Entity } from "./entity.ts";

/** A named spot on an entity, such as a place on a bench. `x`, `z` and `rotation` are in the world. */
export interface Socket extends Pose {
  /** What `sit` takes as `socket`. */
  name: string;
  /** How a sitter is posed there. Null for a socket that only marks a point, which `sit` refuses. */
  pose: OccupyPose | null;
  /** In the frame of the entity. */
  local: Pose;
  /**
   * Who holds it, from the start of the hop on to the end of the hop off. A socket with a `pose` and no holder is free:
   * take it with `game.act("sit", { target: bench.id, socket: name })`.
   */
  holder: Entity | undefined;
}

/** `at` is where the host is in the world. */
export function socketsOf(
  host: Entity,
  at: Pose,
  entities: Iterable<Entity>,
  keptNames?: KeptNames,
): Socket[] {
  const { sockets = [] } = builtInFields(host.fields, keptNames);
  if (sockets.length === 0) return [];
  const holders = new Map<string | undefined, Entity>();
  for (const entity of entities)
    if (entity.fields.host === host.id) holders.set(entity.fields.socket, entity);
  return sockets.map(({ name, pose, x, z, rotation }) => {
    const local = { x, z, rotation };
    return { name, pose, ...reframe(local, at, undefined), local, holder: holders.get(name) };
  });
}
