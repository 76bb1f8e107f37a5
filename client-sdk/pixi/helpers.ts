/** Closes in on a value at the same pace whatever the frame rate. */
export const ease = (from: number, to: number, rate: number, seconds: number): number =>
  to + (from - to) * Math.exp(-rate * seconds);

/** Reads a table by a name from the server, which may be anything, even `constructor`. */
export const lookUp = <T>(table: Readonly<Record<string, T>>, name: string): T | undefined =>
  Object.hasOwn(table, name) ? table[name] : undefined;

const NOUNS: Record<string, string> = { locator: "rug", deck_fire: "fire", boat_leak: "leak" };

/** A prefab, action or reason as words, which is all that can be done for those that a game adds. */
export const plain = (name: string): string =>
  lookUp(NOUNS, name) ??
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replace(/[_.:-]+/g, " ")
    .toLowerCase();

/** Longer than the pause within a double tap, or a double press of a key. */
export const DOUBLE_PRESS_MS = 700;
