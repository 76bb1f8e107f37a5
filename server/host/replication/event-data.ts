import { Entity } from "../../sim/kernel/entities/entity.ts";

/** Data that contains itself is found by being deeper than this. */
const MAX_DEPTH = 100;

const fitsIn64Bits = (value: bigint): boolean => value >= -(2n ** 63n) && value < 2n ** 64n;

/**
 * An event's data as it is when emitted, for the next patch. It throws for what cannot be sent, so that the emitting
 * task gets the blame. In the socket's encoder that would stop the world.
 */
export function copyEventData(event: string, data: unknown): unknown {
  const refuse = (what: string): never => {
    throw new Error(`The data of the event "${event}" contains ${what}`);
  };
  function copy(value: unknown, depth: number): unknown {
    if (typeof value === "symbol") refuse("a symbol");
    if (typeof value === "bigint" && !fitsIn64Bits(value)) refuse("a bigint of over 64 bits");
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof Entity) refuse("an entity; send its id");
    if (depth > MAX_DEPTH) refuse(`itself, or is over ${MAX_DEPTH} deep`);
    const inner = (part: unknown): unknown => copy(part, depth + 1);
    if (Array.isArray(value)) return value.map(inner);
    if (value instanceof Map) return new Map([...value].map(([key, part]) => [inner(key), inner(part)]));
    if (value instanceof Set) return new Set([...value].map(inner));
    if (isOpaque(value)) return value;
    if (value.constructor !== Object && "toJSON" in value && typeof value.toJSON === "function")
      return inner(value.toJSON());
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inner(part)]));
  }
  return copy(data, 0);
}

/** The encoder has forms of its own for these. */
const isOpaque = (value: object): boolean =>
  ArrayBuffer.isView(value) || [Date, RegExp, Error, ArrayBuffer].some((kind) => value instanceof kind);
