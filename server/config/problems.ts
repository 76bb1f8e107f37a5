import { distance } from "fastest-levenshtein";

const MAX_QUOTED_CHARACTERS = 80;

/** Text that is safe to print on one line of a terminal: control and direction codes are spelled out. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu,
    (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A fault in a user's file or setting, as opposed to a bug. Its message is one printable line. */
export class InputError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(printable(message), options);
  }
}

/** Runs `work`, and puts `where` in front of any fault that it finds. */
export function within<Result>(where: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${where}: ${error.message}`, { cause: error.cause });
  }
}

/** A user's word in quotes, cut short if it would swamp the message. */
export function quote(text: string): string {
  return `"${text.length > MAX_QUOTED_CHARACTERS ? `${text.slice(0, MAX_QUOTED_CHARACTERS)}…` : text}"`;
}

/** The known word nearest to `word`, and whether it is near enough to be a slip of the hand. */
export function nearest(
  word: string,
  known: readonly string[],
): { word: string; close: boolean } | undefined {
  const typed = word.slice(0, MAX_QUOTED_CHARACTERS).toLowerCase();
  let best: { word: string; close: boolean } | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const edits = distance(typed, lower);
    // "wheel" means "steering_wheel", although many other words are fewer edits away.
    const isPart =
      Math.min(typed.length, lower.length) >= 4 && (lower.includes(typed) || typed.includes(lower));
    const score = isPart ? Math.min(edits, 1.5 + edits / 1000) : edits;
    if (score >= least) continue;
    least = score;
    best = { word: candidate, close: score <= Math.max(2, typed.length / 3) };
  }
  return best;
}

/** The end of a message about an unknown word. */
export function suggestion(word: string, known: readonly string[]): string {
  const found = nearest(word, known);
  if (!found) return "";
  return found.close ? `; did you mean "${found.word}"?` : `; the nearest is "${found.word}"`;
}
