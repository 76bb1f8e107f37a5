import { z } from "zod";
import { clamp } from "../../../../shared/geometry.ts";
import { hasPart } from "../changes/defaults.ts";

// Numbers that mean something only in one world. Their schemas carry a mark, by which data is translated for another.

/** What a marked number stands for. */
type Meaning = "id" | "tick";

/** The mark is in a schema's definition, which every method that derives a schema from it copies. */
function marked(schema: z.ZodInt, meaning: Meaning): z.ZodInt {
  const def = { ...schema.def, meaning };
  return schema.clone(def);
}

/**
 * The schema of an entity's id, in an action's arguments or a component's data.
 *
 * When an entity goes to another world with `transfer`, each such id in its data becomes the new id of the same
 * entity. The id of an entity that stayed behind becomes a fresh one that names nothing. A plain `z.number()` is left
 * as it is, and may then name a stranger.
 */
export const entityId: z.ZodInt = marked(z.int().positive(), "id");

/**
 * The schema of a value of `world.tick` in a component's data, such as the tick at which a gun is ready again.
 *
 * When an entity goes to another world with `transfer`, each such tick keeps its distance from now, so it may become
 * negative. A bound such as `.min(0)` holds it at that bound. A `.refine()` that refuses the new tick fails the transfer. Use a plain `z.int()` for a length of time.
 */
export const tickNumber: z.ZodInt = marked(z.int(), "tick");

/** Gives the number that takes the place of an id or a tick. */
export type Translation = Record<Meaning, (value: number) => number>;

/** Thrown if translating would lose some data. */
export class TranslationError extends Error {}

/** The members of zod's definitions that lead to other schemas. Each type of schema has only some of them. */
type Definition = Partial<
  Record<"innerType" | "in" | "out" | "left" | "right" | "element" | "rest", z.ZodType> &
    Record<"catchall" | "keyType" | "valueType", z.ZodType> &
    Record<"options" | "items", readonly z.ZodType[]> & { shape: Record<string, z.ZodType>; meaning: Meaning }
>;

const defOf = (schema: z.ZodType): Definition => schema._zod.def as Definition;

/** The plain schemas that describe a value, with every wrapper taken off. A pipe or an intersection gives several. */
function unwrap(
  schema: z.ZodType | undefined,
  value: unknown,
  outer: readonly z.ZodType[] = [],
): z.ZodType[] {
  if (!schema || outer.includes(schema)) return [];
  const def = defOf(schema);
  const inner = (...parts: (z.ZodType | undefined)[]): z.ZodType[] =>
    parts.flatMap((part) => unwrap(part, value, [...outer, schema]));
  switch (schema._zod.def.type) {
    case "union":
      return inner(def.options?.find((option) => z.safeParse(option, value).success));
    case "intersection":
      return inner(def.left, def.right);
    // Saved data is a schema's output and its input too, so either end of a pipe may describe it.
    case "pipe":
      return inner(def.out, def.in);
    case "lazy":
      return inner((schema as z.ZodLazy)._zod.innerType as z.ZodType);
    default:
      return def.innerType ? inner(def.innerType) : [schema];
  }
}

function translateNumber(schemas: readonly z.ZodType[], value: number, by: Translation): number {
  const meaning = schemas.map((schema) => defOf(schema).meaning).find(Boolean);
  if (meaning === "id") return value > 0 ? by.id(value) : value;
  if (meaning === undefined) return value;
  const checks = schemas.flatMap((schema) => schema._zod.def.checks ?? []);
  return checks.reduce(withinBound, clamp(by.tick(value), Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER));
}

function withinBound(tick: number, check: z.core.$ZodCheck<never>): number {
  const def = check._zod.def as z.core.$ZodCheckGreaterThanDef | z.core.$ZodCheckLessThanDef;
  const gap = def.inclusive ? 0 : 1;
  if (def.check === "greater_than") return Math.max(tick, Math.ceil(Number(def.value)) + gap);
  return def.check === "less_than" ? Math.min(tick, Math.floor(Number(def.value)) - gap) : tick;
}

function translateBy(given: readonly (z.ZodType | undefined)[], value: unknown, by: Translation): unknown {
  if (typeof value !== "number" && (typeof value !== "object" || value === null)) return value;
  const schemas = given.flatMap((schema) => unwrap(schema, value));
  if (typeof value === "number") return translateNumber(schemas, value, by);
  const defs = schemas.map(defOf);
  if (Array.isArray(value)) {
    const schemasAt = (at: number) => defs.map((def) => def.element ?? def.items?.[at] ?? def.rest);
    return value.map((item, at) => translateBy(schemasAt(at), item, by));
  }
  const keyTypes = defs.flatMap((def) => def.keyType ?? []);
  const entries = Object.entries(value).map(([key, member]) => {
    const members = defs.map(({ shape, catchall, valueType }) =>
      shape && Object.hasOwn(shape, key) ? shape[key] : (catchall ?? valueType),
    );
    const isNumber = keyTypes.length > 0 && String(Number(key)) === key;
    return [isNumber ? translateBy(keyTypes, Number(key), by) : key, translateBy(members, member, by)];
  });
  const translated = Object.fromEntries(entries);
  if (Object.keys(translated).length < entries.length)
    throw new TranslationError("a bound on its keys would make two ticks the same");
  return translated;
}

/** By schema, whether it may hold a mark. Most hold none, and their data is far quicker to copy than to walk. */
const mayHoldMarks = new WeakMap<z.ZodType, boolean>();

/** A copy of some JSON, in which each number that its schema marks as an `entityId` or a `tickNumber` is translated. */
export function translate(schema: z.ZodType, value: unknown, by: Translation): unknown {
  const isMarked =
    mayHoldMarks.get(schema) ?? hasPart(schema, (def) => "meaning" in def || def.type === "lazy");
  mayHoldMarks.set(schema, isMarked);
  return isMarked ? translateBy([schema], value, by) : JSON.parse(JSON.stringify(value) ?? "null");
}
