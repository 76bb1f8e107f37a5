import { z } from "zod";
import { sharedTuning, type Tuning, type TuningOverrides, tunable } from "../../../../shared/tuning.ts";
import type { Plugin } from "./plugin.ts";

/** The schema of the kernel's tuning and these plugins'. Throws for a value that has no default, or is declared twice. */
export function tuningSchemaOf(plugins: readonly Plugin[]): z.ZodType<Tuning, TuningOverrides> {
  const groups = new Map<string, Map<string, z.ZodType>>();
  for (const { name, tuning = {} } of [{ name: "kernel", tuning: sharedTuning }, ...plugins]) {
    for (const [group, values] of Object.entries(tuning as NonNullable<Plugin["tuning"]>)) {
      const shape = groups.get(group) ?? new Map<string, z.ZodType>();
      groups.set(group, shape);
      for (const [key, schema] of Object.entries(values)) {
        const subject = `The tuning "${group}.${key}" in the plugin "${name}"`;
        if (shape.has(key)) throw new Error(`${subject} is declared twice`);
        if (!schema?.safeParse?.(undefined).success || !schema.safeParse(schema.parse(undefined)).success)
          throw new Error(`${subject} must be a schema with a default that it accepts`);
        shape.set(key, schema);
      }
    }
  }
  const shapes = [...groups].map(([group, shape]) => [group, tunable.group(Object.fromEntries(shape))]);
  return z.strictObject(Object.fromEntries(shapes)) as z.ZodType as z.ZodType<Tuning, TuningOverrides>;
}
