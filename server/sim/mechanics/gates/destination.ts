import { isNameOrWildcard } from "../../../../shared/world-names.ts";
import { isPoint, type Point, pointArgs, z } from "../../kernel/index.ts";

/** An entity's name has no more characters than this. */
const MAX_LANDING_NAME_LENGTH = 64;

const LANDING_ERROR = `must be the name of an entity, of up to ${MAX_LANDING_NAME_LENGTH} characters, or a point`;

const NUMBER = String.raw`\s*(-?\d+(?:\.\d+)?)\s*`;
const POINT_TEXT = new RegExp(`^${NUMBER},${NUMBER}$`);

/** A gate's `to`. */
export const worldName = z
  .string({ error: 'a gate needs the name of the world that it leads to, such as "sea-1" or "sea-*"' })
  .refine(isNameOrWildcard, {
    error: ({ input }) =>
      `${JSON.stringify(input)} cannot be a world's name, which has 1 to 64 letters, digits, dots, dashes and underscores and starts with a letter or digit; a wildcard has one * too`,
  });

/** A gate's `at`, as its component holds it. */
export const landing = z.union([z.string().min(1).max(MAX_LANDING_NAME_LENGTH), pointArgs], {
  error: LANDING_ERROR,
});

/** A gate's `at`, as a property. Tiled has no type for a point, and leaves a new property as the empty text. */
export const landingText = z
  .union([z.literal(""), landing], { error: LANDING_ERROR })
  .transform((at): Point | string | null => {
    const [, x, z] = (typeof at === "string" && POINT_TEXT.exec(at)) || [];
    return x === undefined ? at || null : { x: Number(x), z: Number(z) };
  })
  .refine((at) => at === null || typeof at === "string" || isPoint(at), "is beyond the edge of any world");
