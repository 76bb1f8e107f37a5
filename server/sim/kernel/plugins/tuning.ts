import { z } from "zod";
import { isFullName, plainName } from "../../../../shared/names.ts";
import { sharedTuning, type Tuning, type TuningOverrides, tunable } from "../../../../shared/tuning.ts";
import type { Plugin } from "./plugin.ts";

/** One tunable value. A group or key that has a full name goes by its plain name, unless some plugin declares that. */
interface Entry {
  owner: string;
  schema: z.ZodType;
  declared: [group: string, key: string];
  group: string;
  key: string;
}

function entriesOf(plugins: readonly Plugin[]): Entry[] {
  const owners: Pick<Plugin, "name" | "tuning">[] = [{ name: "kernel", tuning: sharedTuning }, ...plugins];
  const groups = owners.flatMap(({ name, tuning = {} }) =>
    Object.entries(tuning).map(([group, values]) => ({ owner: plainName(String(name)), group, values })),
  );
  const inGame = (name: string, declared: string[]): string =>
    isFullName(name) && !declared.includes(plainName(name)) ? plainName(name) : name;
  const groupNames = groups.map(({ group }) => group);
  return groups.flatMap(({ owner, group, values }) => {
    const keys = groups.flatMap((other) => (other.group === group ? Object.keys(other.values) : []));
    return Object.entries(values).map(([key, schema]): Entry => {
      return {
        owner,
        schema,
        declared: [group, key],
        group: inGame(group, groupNames),
        key: inGame(key, keys),
      };
    });
  });
}

/** The schema of the kernel's tuning and these plugins'. Throws for a value that has no default, or is declared twice. */
export function tuningSchemaOf(plugins: readonly Plugin[]): z.ZodType<Tuning, TuningOverrides> {
  const groups = new Map<string, Map<string, z.ZodType>>();
  // A group may have no values.
  for (const { tuning = {} } of plugins)
    for (const [group, values] of Object.entries(tuning))
      if (Object.keys(values).length === 0) groups.set(group, new Map());
  for (const { owner, schema, group, key } of entriesOf(plugins)) {
    const shape = groups.get(group) ?? new Map<string, z.ZodType>();
    groups.set(group, shape);
    const subject = `The tuning "${group}.${key}" in the plugin "${owner}"`;
    if (shape.has(key)) throw new Error(`${subject} is declared twice`);
    if (!schema?.safeParse?.(undefined).success || !schema.safeParse(schema.parse(undefined)).success)
      throw new Error(`${subject} must be a schema with a default that it accepts`);
    shape.set(key, schema);
  }
  const shapes = [...groups].map(([group, shape]) => [group, tunable.group(Object.fromEntries(shape))]);
  return z.strictObject(Object.fromEntries(shapes)) as z.ZodType as z.ZodType<Tuning, TuningOverrides>;
}

/** Lets built-in code read parsed tuning by full names. They are not enumerable, so the tuning's JSON can be parsed again. */
export function addFullNames(tuning: Tuning, plugins: readonly Plugin[]): Tuning {
  const table = tuning as unknown as Record<string, Record<string, unknown>>;
  for (const { declared, group, key } of entriesOf(plugins)) {
    const values = table[group] as Record<string, unknown>;
    if (declared[0] !== group) Object.defineProperty(table, declared[0], { value: values });
    if (declared[1] !== key) Object.defineProperty(values, declared[1], { value: values[key] });
  }
  return tuning;
}
