import { $changes, type ChangeTree } from "@colyseus/schema";
import { EntityState } from "../../../shared/schema.ts";

// What the schema library knows of each field of an entity, for code that encodes values without storing them there.

const { names, types, encoders } = (new EntityState()[$changes] as ChangeTree).encDescriptor;

/** The library's encoder for each field, by its index. */
export const ENCODERS = encoders as NonNullable<(typeof encoders)[number]>[];

export const indexesOf = (fields: readonly (keyof EntityState & string)[]): number[] =>
  fields.map((field) => names.indexOf(field));

/** Makes a function that rounds a finite value to what a client will decode from a quantized field. */
export function roundingOf(field: keyof EntityState & string): (value: number) => number {
  const { min, max, range, span, wrap } = types[names.indexOf(field)].quantized;
  return (value) => {
    let offset = wrap ? value - min : Math.min(max, Math.max(min, value)) - min;
    if (wrap && Math.abs(offset) >= range) offset %= range;
    if (offset < 0) offset += range;
    const step = Math.floor((offset / range) * span + 0.5);
    return min + ((wrap && step === span ? 0 : step) / span) * range;
  };
}
