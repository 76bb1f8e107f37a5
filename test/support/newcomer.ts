/** The way that each walking key points. */
export const WAYS = { W: { x: 0, z: -1 }, A: { x: -1, z: 0 }, S: { x: 0, z: 1 }, D: { x: 1, z: 0 } };

export type Deed =
  /** Walk to the nearest thing whose prefab ends in `noun`. */
  | { kind: "walk"; noun: string }
  | { kind: "press"; key: string }
  | { kind: "tap"; label: string }
  | { kind: "wait" }
  | { kind: "done" };

const PUSHES = { up: "W", left: "A", down: "S", right: "D" };

/** What someone who has never played makes of the guide's words. It throws if they ask for nothing that can be done. */
export function readGuide(words: string): Deed {
  const after = (pattern: RegExp) => pattern.exec(words)?.[1];
  const key = after(/Press (\w+) to/) ?? PUSHES[after(/Push the stick (\w+)/)!];
  const label = after(/(?:Tap|Click) “(.+)”/);
  const noun = after(/Walk (?:right up )?to the (.+?)(?:,| with)/);
  if (key) return { kind: "press", key };
  if (label) return { kind: "tap", label };
  if (noun) return { kind: "walk", noun: noun.replace(" ", "_") };
  if (/\bWait\b/.test(words)) return { kind: "wait" };
  if (words.startsWith("You have stopped")) return { kind: "done" };
  throw new Error(`A newcomer cannot act on: ${words}`);
}
