import { z } from "zod";
import { OCCUPY_POSES } from "../../../../shared/actions.ts";
import { isPoint } from "../../../../shared/limits.ts";
import type { AnyComponent, Resource } from "../entities/component.ts";
import type { Entity } from "../entities/entity.ts";
import { describeIssues } from "../entities/prefab.ts";
import { SCHEMA } from "../tasks/roles.ts";
import type { World } from "../world.ts";
import { fillIn, transforms, withoutDefaults } from "./defaults.ts";

// What a world must be like to load. The end of a tick, saving and loading all ask here, so they cannot disagree.

/** Data that nests deeper than this is taken to contain itself. */
export const MAX_DEPTH = 64;

/** Whether JSON gives back exactly this value. */
function isPlainJson(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (value === null) return true;
  if (depth > MAX_DEPTH) return false;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length; at++) if (!isPlainJson(value[at], depth + 1)) return false;
    return true;
  }
  if (value.constructor !== Object) return false;
  for (const key in value) if (!isPlainJson((value as Record<string, unknown>)[key], depth + 1)) return false;
  return true;
}

/** Names the first part of a value that JSON would lose or choke on. */
export function whyNotJson(value: unknown, path: readonly string[] = []): string | undefined {
  const fault = (what: string): string => `${path.slice(0, 4).join(".") || "it"}: ${what} cannot be saved`;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : fault(String(value));
  if (["bigint", "function", "symbol"].includes(typeof value)) return fault(`a ${typeof value}`);
  if (typeof value !== "object" || value === null) return undefined;
  if (path.length > MAX_DEPTH) return fault(`data that contains itself, or is over ${MAX_DEPTH} deep,`);
  if ("toJSON" in value && typeof value.toJSON === "function")
    return whyNotJson(value.toJSON(), [...path, "toJSON"]);
  if ("hasTag" in value && "world" in value) return `${fault("an entity")}; keep its id`;
  if (value instanceof Map || value instanceof Set) return fault(`a ${value.constructor.name}`);
  for (const [key, part] of Object.entries(value)) {
    const problem = whyNotJson(part, [...path, key]);
    if (problem) return problem;
  }
  return undefined;
}

/** The quick form of each schema. Null for a game's that transforms, which only parsing twice can judge. */
const compiled = new WeakMap<z.ZodType, z.ZodType | null>();

const reparse = (schema: z.ZodType, data: unknown): z.ZodSafeParseResult<unknown> =>
  schema.safeParse(JSON.parse(JSON.stringify(data) ?? "null"));

/** Is told of sound data that may load as something else, and of what that is. */
export type OnAltered = (data: unknown, loaded: unknown) => void;

/** Why data would not get past its schema once saved and read back. */
export function whyBadData(
  schema: z.ZodType,
  data: unknown,
  onAltered?: OnAltered,
  isBuiltIn = false,
): string | undefined {
  let fast = compiled.get(schema);
  if (fast === undefined) {
    fast = !isBuiltIn && transforms(schema) ? null : z.compile(withoutDefaults(schema));
    compiled.set(schema, fast);
  }
  if (fast && isPlainJson(data, 0) && z.validate(fast, data)) return undefined;
  const problem = whyNotJson(data);
  if (problem) return problem;
  const parsed = reparse(schema, data);
  if (!parsed.success) return describeIssues(parsed.error);
  if (!fast && JSON.stringify(reparse(schema, parsed.data).data) !== JSON.stringify(parsed.data))
    return "its schema must give back its own output unchanged, since each load runs it again";
  onAltered?.(data, parsed.data);
  return undefined;
}

/** The same, after filling in defaults, but it also refuses what passes only once it is saved, such as a date for a text. */
export function whyBadAsItIs(schema: z.ZodType, data: unknown): string | undefined {
  let error: z.ZodError | undefined;
  const problem = whyBadData(
    schema,
    data,
    (_, loaded) => {
      fillIn(data, loaded);
      error = schema.safeParse(data).error;
    },
    true,
  );
  return problem ?? (error && describeIssues(error));
}

export function whyBadComponent(
  entity: Entity,
  component: AnyComponent,
  onAltered?: OnAltered,
): string | undefined {
  const problem = whyBadDataOf(entity.world, component, entity.get(component), onAltered);
  return problem && `Bad data for "${component.name}" on ${entity}: ${problem}`;
}

export function whyBadResource(
  world: World,
  resource: Resource<unknown>,
  onAltered?: OnAltered,
): string | undefined {
  const problem = whyBadDataOf(world, resource, world.resources.get(resource), onAltered);
  return problem && `Bad data for the resource "${resource.name}": ${problem}`;
}

/** A game's schema may hold functions of its own, so it runs as a task. */
function whyBadDataOf(
  { registry, tasks }: World,
  owner: AnyComponent | Resource<unknown>,
  data: unknown,
  onAltered: OnAltered | undefined,
): string | undefined {
  if (registry.isBuiltIn(owner)) return whyBadData(owner.data, data, onAltered, true);
  return tasks.run(SCHEMA, owner, "data", undefined, () => whyBadData(owner.data, data, onAltered));
}

const isIn = (entity: Entity, other: Entity): boolean => entity.world.entities.get(other.id) === other;

/** Ids mean nothing in another world, so a tie across two would be saved as one to a stranger. */
export function checkWorld(world: World, entity: Entity): void {
  if (entity?.world !== world) throw new Error(`${String(entity)} is not an entity of this world`);
}

export function whyBadPlatform(entity: Entity): string | undefined {
  const { platform } = entity;
  if (!platform) return undefined;
  const carries = isIn(entity, platform) && platform.hasTag("walkableplatform") && !platform.platform;
  const sound =
    carries && platform.inLimbo === entity.inLimbo && !entity.holder && !entity.hasTag("walkableplatform");
  return sound ? undefined : `${entity} cannot stand on ${platform}`;
}

export function whyBadHolder(entity: Entity): string | undefined {
  const { holder } = entity;
  if (holder && !isIn(entity, holder)) return `${entity} is held by ${holder}, which is not in its world`;
  return holder && !entity.inLimbo ? `${entity} is both held and in the world` : undefined;
}

export function whyBadPlace(entity: Entity): string | undefined {
  if (!entity.occupying) return undefined;
  const { kind, host, slot, spot, pose } = entity.occupying;
  if (host.occupying) return `${entity} holds a place on something that holds one`;
  const inFrame = entity.platform === host || entity.platform === host.platform;
  // Places last only aboard a stowed platform, where both are out of the world together.
  const areTogether = entity.inLimbo === host.inLimbo && (!entity.inLimbo || entity.platform);
  if (!isIn(entity, host) || !inFrame || entity.hasTag("walkableplatform") || !areTogether)
    return `${entity} cannot hold a place on ${host}`;
  if (kind.requires && !host.has(kind.requires)) return `${entity} holds a place that ${host} lacks`;
  if (slot !== null && typeof slot !== "string") return `the slot of ${entity} on ${host} is not text`;
  if (spot && !isPoint(spot)) return `the spot of ${entity} on ${host} is not a point`;
  if (pose !== null && !OCCUPY_POSES.includes(pose)) return `${entity} has the unknown pose ${pose}`;
  return undefined;
}

/** What is wrong with the ties between an entity and others, from either end. */
export function whyBadRelations(entity: Entity): string | undefined {
  let problem = whyBadPlatform(entity) ?? whyBadHolder(entity) ?? whyBadPlace(entity);
  for (const rider of entity.riders) problem ??= whyBadPlatform(rider);
  for (const held of entity.held) problem ??= whyBadHolder(held);
  for (const occupant of entity.occupants)
    problem ??= isIn(entity, occupant)
      ? whyBadPlace(occupant)
      : `${occupant} is not in the world of ${entity}`;
  for (const component of entity.components) {
    const missing = component.requires?.find((other) => !entity.has(other));
    if (missing) problem ??= `${entity} has ${component.name} without ${missing.name}`;
  }
  return problem;
}
