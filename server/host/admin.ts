import type { Reason } from "../../shared/actions.ts";
import { worldPose } from "../../shared/frames.ts";
import type { Command, CommandResult } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entities/entity.ts";
import { fieldsOf } from "../sim/kernel/entities/fields.ts";
import { stateOf } from "../sim/kernel/entities/inspect.ts";
import type { World } from "../sim/kernel/world.ts";

/** What an operator asks of a live world. It may cross between processes, so the request and its answer are plain JSON. */
export type AdminRequest =
  | { type: "list"; prefab?: string; stowed?: boolean }
  | { type: "get"; id: number }
  | { type: "state"; id: number }
  | Extract<Command, { type: "spawn" | "update" | "remove" | "skip_time" }>;

export type AdminAnswer =
  { ok: true; body: unknown } | { ok: false; reason: Reason | "unavailable"; detail?: string };

export function describeEntity(entity: Entity): Record<string, unknown> {
  const { id, prefab, platform, radius } = entity;
  return {
    id,
    prefab,
    ...entity.position,
    platform: platform?.id ?? null,
    tags: [...entity.tags],
    rotation: worldPose(entity).rotation,
    radius,
    ...Object.fromEntries(fieldsOf(entity)),
  };
}

/** Whether a request changes the world, and so must be applied by a tick. */
export const isCommand = (request: AdminRequest): request is Extract<AdminRequest, Command> =>
  !["list", "get", "state"].includes(request.type);

/** The answer to a change. It is made after the tick, so it shows where the entity came to rest. */
export function answerToCommand(world: World, result: CommandResult): AdminAnswer {
  if (!result.ok) return result;
  const entity = result.entity && (world.entity(result.entity.id) ?? result.entity);
  return { ok: true, body: entity ? describeEntity(entity) : {} };
}

export function answerToQuestion(world: World, request: Exclude<AdminRequest, Command>): AdminAnswer {
  if (request.type === "list") {
    const entities = [...world.entities.values()].filter(
      (entity) =>
        entity.inLimbo === (request.stowed ?? false) && entity.prefab === (request.prefab ?? entity.prefab),
    );
    return { ok: true, body: entities.map(describeEntity) };
  }
  const entity = world.entity(request.id);
  if (!entity || (request.type === "get" && entity.inLimbo)) return { ok: false, reason: "no_such_entity" };
  return { ok: true, body: request.type === "get" ? describeEntity(entity) : stateOf(entity) };
}
