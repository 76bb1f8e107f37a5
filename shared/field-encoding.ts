import type { Fields } from "./fields.ts";

/**
 * A field that is neither a number nor a text travels in `texts` as JSON, with this under the same name in `numbers`.
 * A map of its own would not do: a client with schema classes of its own warns of each field that they lack.
 */
export const JSON_MARK = 1;

/** The key in `texts` of an entity's polygons, as `formatPolygons` writes them. */
export const SHAPE_FIELD = "shape";

interface Entries<Value> {
  entries(): Iterable<[string, Value]>;
  has(name: string): boolean;
}

/** An entity's fields, from the two maps of its state. */
export function decodeFields(numbers: Entries<number>, texts: Entries<string>): Partial<Fields> {
  const fields: [string, unknown][] = [...numbers.entries()];
  for (const [name, text] of texts.entries())
    fields.push([name, numbers.has(name) ? JSON.parse(text) : text]);
  return Object.fromEntries(fields);
}
