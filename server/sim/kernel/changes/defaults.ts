import type { z } from "zod";

// Loading gives a missing field its default. A running world does the same, or it would differ from its own save.

type Bag = Record<string, unknown>;

/** A schema that takes only data with no default left to fill in. */
export function withoutDefaults(schema: z.ZodType, outer: readonly z.ZodType[] = []): z.ZodType {
  // A schema may hold itself.
  if (outer.includes(schema)) return schema;
  const inner = (part: z.ZodType): z.ZodType => withoutDefaults(part, [...outer, schema]);
  const def = schema.def as typeof schema.def &
    Record<"innerType" | "element" | "in", z.ZodType> & { shape: Record<string, z.ZodType> };
  const changed = (parts: object): z.ZodType => schema.clone({ ...def, ...parts });
  switch (def.type) {
    case "default":
    case "prefault":
      // A `refine` that follows the default is kept on it.
      return inner(def.innerType).check(...((def.checks ?? []) as z.core.$ZodCheck<unknown>[]));
    case "nullable":
    case "optional":
      return changed({ innerType: inner(def.innerType) });
    case "array":
      return changed({ element: inner(def.element) });
    case "pipe":
      return changed({ in: inner(def.in) });
    case "object": {
      const fields = Object.entries(def.shape);
      return changed({ shape: Object.fromEntries(fields.map(([key, field]) => [key, inner(field)])) });
    }
    default:
      return schema;
  }
}

/** Whether a schema runs a function on any part of its data, as `transform` and `preprocess` do. */
export const transforms = (schema: z.ZodType): boolean => hasPart(schema, ({ type }) => type === "transform");

/** Whether the definition of a schema, or of any schema in it, passes a test. It does not look inside `z.lazy`. */
export function hasPart(part: unknown, test: (def: Bag) => boolean, seen = new Set<unknown>()): boolean {
  if (!isBag(part) || seen.has(part)) return false;
  seen.add(part);
  const def = (part as { _zod?: { def: Bag } })._zod?.def;
  return (def && test(def)) || Object.values(def ?? part).some((each) => hasPart(each, test, seen));
}

const isBag = (value: unknown): value is Bag => typeof value === "object" && value !== null;

/** Copies into `data` whatever it lacks of `whole`, at any depth. Says whether there was anything. */
export function fillIn(data: unknown, whole: unknown): boolean {
  if (!isBag(data) || !isBag(whole)) return false;
  let filled = false;
  for (const [key, value] of Object.entries(whole)) {
    if (data[key] === undefined && value !== undefined) filled = Reflect.set(data, key, value) || filled;
    else if (fillIn(data[key], value)) filled = true;
  }
  return filled;
}
