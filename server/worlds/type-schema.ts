import { z } from "zod";
import { WORLD_WILDCARD } from "../../shared/protocol.ts";
import { InputError, quote, within } from "../config/problems.ts";
import { MAX_WHOLE_SETTING } from "../config/settings.ts";
import { validate } from "../config/validate.ts";
import { isWorldPattern } from "./patterns.ts";

/** Start-up makes a trial world of each type, and keeps each type's map in memory. */
const MAX_WORLD_TYPES = 64;

/** The keys of a world type that are the same in a config file and in code. Each of the two adds `map` and `tuning`. */
export const worldTypeKeys = {
  seed: z
    .int()
    .optional()
    .describe(
      "The seed of every new world of this type. If it is left out, each world gets a seed of its own",
    ),
  maxPlayers: z
    .int()
    .min(1)
    .max(MAX_WHOLE_SETTING)
    .optional()
    .describe("The most players in one world of this type. The default is `MAX_PLAYERS`"),
  quickMatch: z
    .boolean()
    .optional()
    .describe(
      "Whether a client or a transfer may give the pattern in place of a name, so that the server picks the world",
    ),
};

/** Runs `work`, and names a world type in front of any fault that it finds. */
export const withinType = <Result>(pattern: string, work: () => Result): Result =>
  within(`world type ${quote(pattern)}`, work);

/** Checks the patterns of `worldTypes`, and each type against `schema`. Returns the types in the order of matching. */
export function readWorldTypes<Type extends { quickMatch?: boolean | undefined }>(
  worldTypes: unknown,
  schema: z.ZodType<Type>,
): [pattern: string, type: Type][] {
  if (worldTypes === undefined) return [];
  if (!isPlainObject(worldTypes))
    throw new InputError('worldTypes must be an object with a key for each type, such as { "sea-*": {} }');
  const patterns = Object.keys(worldTypes);
  if (patterns.length > MAX_WORLD_TYPES)
    throw new InputError(`worldTypes has ${patterns.length} types, and the limit is ${MAX_WORLD_TYPES}`);
  return patterns.map((pattern) =>
    withinType(pattern, () => {
      const fault = whyNotPattern(pattern);
      if (fault) throw new InputError(fault);
      const type = validate(schema, worldTypes[pattern]);
      if (type.quickMatch && !WORLD_WILDCARD.test(pattern))
        throw new InputError('quickMatch needs a pattern with exactly one *, such as "sea-*"');
      return [pattern, type];
    }),
  );
}

const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

function whyNotPattern(pattern: string): string | undefined {
  if (!isWorldPattern(pattern))
    return "a pattern must be 1 to 64 letters, digits, dots, dashes, underscores or *, and start with a letter, a digit or *";
  if (/^(0|[1-9]\d*)$/.test(pattern))
    return "a pattern cannot be a whole number, since JavaScript moves such keys to the front, and the order of the types matters";
  return undefined;
}
