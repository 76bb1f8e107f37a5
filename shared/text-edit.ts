import type { EntityState } from "./schema.ts";

// A long text that has changed a little is sent as the way to make it from the one before.

/** New text, or a stretch of the earlier text from `start` up to `end`. */
type Piece = string | [start: number, end: number];

/** What `EntityState.textEdit` holds, as JSON. The tick makes each edit differ from the last, so that an SDK reports it. */
type TextEdit = [tick: number, name: string, ...pieces: Piece[]];

/** A shorter text is always sent whole. */
const LEAST_LENGTH = 128;

/** A stretch is looked for by this many characters. A shorter one would save next to nothing. */
const PROBE_LENGTH = 24;

/** A text that repeats itself has those in many places, and this many tell which is the right one. */
const LONG_PROBE_LENGTH = 1024;

/** A search that finds nothing ahead reads the whole earlier text. After this many, what is left counts as new. */
const mostMisses = (length: number): number => Math.max(24, 2 ** 21 / length);

/** Half of a surrogate pair does not survive UTF-8, so a client's copy of such a text is not the server's. */
const HALF_A_CHARACTER = /\p{Cs}/u;

const splitsCharacter = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

function piecesOf(before: string, after: string): Piece[] {
  const pieces: Piece[] = [];
  // `pieces` makes `after` up to `done`, and the last of them ends at `resume` in `before`.
  let [done, resume] = [0, 0];
  let [at, stride] = [0, PROBE_LENGTH / 2];
  const last = after.length - PROBE_LENGTH;
  let misses = 0;
  const find = (length: number): number | undefined => {
    const probe = after.slice(at, at + length);
    const ahead = before.indexOf(probe, resume);
    if (ahead >= 0) return ahead;
    misses++;
    const behind = before.indexOf(probe);
    return behind >= 0 ? behind : undefined;
  };
  while (misses < mostMisses(before.length) && done <= last) {
    at = Math.min(at, last);
    const found = find(PROBE_LENGTH);
    if (found === undefined) {
      if (at === last) break;
      // Strides that grow get past a long new stretch in a few probes. What they overshoot is found by looking back.
      at += stride;
      stride *= 2;
      continue;
    }
    const shift = (find(LONG_PROBE_LENGTH) ?? found) - at;
    let [start, end] = [at, at + PROBE_LENGTH];
    while (start > done && after.charCodeAt(start - 1) === before.charCodeAt(start - 1 + shift)) start--;
    while (end < after.length && after.charCodeAt(end) === before.charCodeAt(end + shift)) end++;
    if (splitsCharacter(after, start)) start++;
    if (splitsCharacter(after, end)) end--;
    if (start > done) pieces.push(after.slice(done, start));
    pieces.push([start + shift, end + shift]);
    [done, at, resume, stride] = [end, end, end + shift, PROBE_LENGTH / 2];
  }
  if (done < after.length) pieces.push(after.slice(done));
  return pieces;
}

/** The value for `textEdit` that turns an entry of `texts` from `before` into `after`, if that is the shorter to send. */
export function textEditOf(tick: number, name: string, before: string, after: string): string | undefined {
  if (after.length < LEAST_LENGTH || HALF_A_CHARACTER.test(before) || HALF_A_CHARACTER.test(after))
    return undefined;
  const edit = JSON.stringify([tick, name, ...piecesOf(before, after)] satisfies TextEdit);
  return edit.length < after.length ? edit : undefined;
}

/** Changes an entry of a client's `texts`, as if the server had sent it whole. */
export function applyTextEdit({ texts }: EntityState, edit: string): void {
  const [, name, ...pieces] = JSON.parse(edit) as TextEdit;
  const before = texts.get(name) ?? "";
  texts.set(
    name,
    pieces.map((piece) => (typeof piece === "string" ? piece : before.slice(...piece))).join(""),
  );
}
