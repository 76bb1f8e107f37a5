// What only the running code knows: owners, audiences, schemas and defaults.
import { z } from "zod";
import * as sim from "../../server/sim/index.ts";
import type { Described } from "./markdown.ts";

export const world = sim.createWorld({ map: "open-sea" });
export const { registry } = world;

/** The name of the first mechanic that passes a test, or an empty text. */
export const mechanicWith = (test: (plugin: sim.Plugin) => unknown): string =>
  registry.plugins.find(test)?.name ?? "";

/** The names under which `keelson/sim` exports these values, sorted. Values that it does not export are left out. */
export const exportedNames = (values: readonly unknown[]): string[] =>
  Object.entries(sim)
    .flatMap(([name, value]) => (values.includes(value) ? name : []))
    .sort();

type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Key extends Described {
  schema: JsonSchema;
  isRequired: boolean;
}

function keysIn({ properties = {}, required = [] }: JsonSchema, prefix: string): Key[] {
  return Object.entries(properties as Record<string, JsonSchema>).flatMap(([key, schema]) => {
    const [name, about = ""] = [prefix + key, schema.description];
    const isGroup = schema.properties && !about;
    return isGroup ? keysIn(schema, `${name}.`) : { name, about, schema, isRequired: required.includes(key) };
  });
}

/** The keys of an object's schema. An inner object with no description is a group, whose keys are listed by path. */
export const keysOf = (schema: z.ZodType): Key[] => keysIn(z.toJSONSchema(schema, { io: "input" }), "");

/** A value as JSON, with spaces where a line may break. It is empty for undefined. */
export const jsonText = (value: unknown): string =>
  JSON.stringify(value, null, 1)?.replace(/\n */g, " ") ?? "";
