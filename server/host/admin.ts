import type { Reason } from "../../shared/actions.ts";
import type { Command } from "../sim/commands.ts";
import type { Entity } from "../sim/kernel/entity.ts";
import { fieldsOf } from "../sim/kernel/fields.ts";
import { stateOf } from "../sim/kernel/inspect.ts";
import type { Supervisor } from "./faults/supervisor.ts";

/** What an operator asks of a live world. It may cross between processes, so it and its answer are plain JSON. */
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
    rotation: entity.rotation + (platform?.rotation ?? 0),
    radius,
    ...Object.fromEntries(fieldsOf(entity)),
  };
}

/** A change is answered once its tick is whole, so the answer shows where things came to rest. */
export function administer(
  supervisor: Supervisor,
  request: AdminRequest,
  answer: (answer: AdminAnswer) => void,
): void {
  const { world } = supervisor;
  if (request.type === "list") {
    const entities = [...world.entities.values()].filter(
      (entity) =>
        entity.inLimbo === (request.stowed ?? false) && entity.prefab === (request.prefab ?? entity.prefab),
    );
    answer({ ok: true, body: entities.map(describeEntity) });
  } else if (request.type === "get") {
    const entity = world.entity(request.id);
    answer(
      entity && !entity.inLimbo
        ? { ok: true, body: describeEntity(entity) }
        : { ok: false, reason: "no_such_entity" },
    );
  } else if (request.type === "state") {
    const entity = world.entity(request.id);
    answer(entity ? { ok: true, body: stateOf(entity) } : { ok: false, reason: "no_such_entity" });
  } else {
    supervisor.submit(request, (result) =>
      answer(result.ok ? { ok: true, body: result.entity ? describeEntity(result.entity) : {} } : result),
    );
  }
}
