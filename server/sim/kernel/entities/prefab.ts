import { z } from "zod";
import type { Tuning } from "../../../../shared/tuning.ts";
import { GUARD, PARSER, parseWith } from "../tasks/roles.ts";
import type { World } from "../world.ts";
import type { HookSet } from "./component.ts";
import type { Entity } from "./entity.ts";

/** A recipe for an entity, which a map, an operator or `world.spawn` can use. */
export interface Prefab<Properties = unknown> {
  /** The name that maps, operators, saves and `world.spawn` use. */
  name: string;
  /** The schema of what a map, an operator or `world.spawn` may set. Give each key a default. Every prefab also takes `name` and `tags`. */
  properties?: z.ZodType<Properties>;
  /** Checks properties that name other prefabs, which a schema cannot do. Returns the problem in words, or undefined. */
  whyNot?(
    properties: Properties,
    whyNotSpawn: (prefab: string, properties: object) => string | undefined,
  ): string | undefined;
  /** Functions for the entity's components to call, such as `Winch.hooks({ depth })`. */
  hooks?: readonly HookSet[];
  /** Gives a new entity its radius, tags and components. It does not run on loading. */
  build(entity: Entity, tuning: Tuning, properties: Properties): void;
}

/** Declares a prefab, for a plugin's `prefabs`. */
export const definePrefab = <Properties>(prefab: Prefab<Properties>): Prefab<Properties> => prefab;

const MAX_TAG_LENGTH = 64;
const MAX_LABEL_LENGTH = 64;
const MAX_EXTRA_TAGS = 16;

/** The properties of every prefab. */
const common = z.looseObject({
  name: z.string().max(MAX_LABEL_LENGTH).optional(),
  tags: z
    .union([z.array(z.string()), z.string().transform((text) => text.split(/[\s,]+/).filter(Boolean))])
    .pipe(z.array(z.string().min(1).max(MAX_TAG_LENGTH)).max(MAX_EXTRA_TAGS))
    .default([]),
});

const none = z.strictObject({});

interface Checked {
  prefab: Prefab;
  name: string | undefined;
  tags: string[];
  properties: unknown;
}

/** A prefab with its checked properties, or what is wrong with them. */
export function checkSpawn(world: World, prefabName: string, given: unknown): Checked | string {
  const { registry, tasks } = world;
  const prefab = registry.prefabs.get(registry.nameOf("prefab", prefabName));
  if (!prefab)
    return `there is no prefab ${JSON.stringify(prefabName)}${registry.leftOutNote("prefabs", prefabName)}`;
  const shared = common.safeParse(given);
  if (!shared.success) return describeIssues(shared.error);
  const { name, tags, ...rest } = shared.data;
  const reserved = tags.find((tag) => registry.tags.has(tag) || registry.tags.has(tag.replace(/^.*_/, "*_")));
  if (reserved) return `tags: only its mechanic can set "${reserved}"`;
  const own = parseWith(PARSER, world, prefab, "properties", prefab.properties ?? none, rest);
  if (typeof own === "string") return own;
  if (!own.success) return describeIssues(own.error);
  const ask = (other: string, properties: object): string | undefined =>
    whyNotSpawn(world, other, properties);
  const problem = tasks.run(GUARD, prefab, "whyNot", undefined, prefab.whyNot, own.data, ask);
  return problem ?? { prefab, name, tags, properties: own.data };
}

export function whyNotSpawn(world: World, prefab: string, properties: unknown): string | undefined {
  const checked = checkSpawn(world, prefab, properties);
  return typeof checked === "string" ? checked : undefined;
}

/** The first few problems on one line, each after its path. */
export function describeIssues(error: z.ZodError): string {
  return error.issues
    .slice(0, 3)
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message))
    .join("; ");
}
