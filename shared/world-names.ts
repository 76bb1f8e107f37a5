import { WORLD_NAME, WORLD_WILDCARD } from "./protocol.ts";

/** Whether a join or a transfer may ask for this text: a world's name, or the wildcard of a quick match. */
export const isNameOrWildcard = (text: unknown): text is string =>
  typeof text === "string" && (WORLD_NAME.test(text) || WORLD_WILDCARD.test(text));

/** What a join is told if it asks for anything else. */
export const NAME_RULE =
  "world must be 1 to 64 letters, digits, dots, dashes or underscores, and start with a letter or digit";
