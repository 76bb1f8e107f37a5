import {
  CORRECTED,
  type Heard,
  type Json,
  type Moment,
  RELEASED,
  readCorrection,
  readTrace,
  SCALE,
  type Trace,
} from "./trace.ts";

/** For positions in u, and for every number in an answer, an event or a field. */
const TOLERANCE = 0.01;
/** This much moves the rim of a usual deck by about `TOLERANCE`. */
const TOLERANCE_RAD = 0.0025;

export interface Difference {
  tick: number;
  after: string;
  what: string;
  expected: unknown;
  actual: unknown;
}

interface EntityState {
  facts: Record<string, Json>;
  x: number;
  z: number;
  rotation: number;
}

type State = Map<number, EntityState>;

/** Brings a state up to a moment, and gives the ids that changed. */
function advance(state: State, { facts = {}, moves = [] }: Moment): number[] {
  for (const [key, changes] of Object.entries(facts)) {
    const id = Number(key);
    const entity = state.get(id) ?? { facts: {}, x: 0, z: 0, rotation: 0 };
    Object.assign(entity.facts, changes);
    if (changes) state.set(id, entity);
    else state.delete(id);
  }
  for (const [id, x, z, rotation] of moves) {
    const entity = state.get(id)!;
    entity.x += x;
    entity.z += z;
    entity.rotation += rotation;
  }
  return [...Object.keys(facts).map(Number), ...moves.map(([id]) => id)];
}

function isAlike(a: Json = null, b: Json = null): boolean {
  if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= TOLERANCE + 1e-9;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return a === b;
  if (Array.isArray(a) || Array.isArray(b))
    return (
      Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((x, i) => isAlike(x, b[i]))
    );
  return Object.keys({ ...a, ...b }).every((key) => isAlike(a[key], b[key]));
}

type Mismatch = [what: string, expected: unknown, actual: unknown];

function* entityMismatches(
  id: number,
  a?: EntityState,
  b?: EntityState,
  butForTags = false,
): Generator<Mismatch> {
  const name = `${(a ?? b)?.facts.prefab} #${id}`;
  if (!a || !b) {
    if (a || b) yield [`${name} exists`, Boolean(a), Boolean(b)];
    return;
  }
  for (const key of Object.keys({ ...a.facts, ...b.facts }))
    if (!(butForTags && key === "tags") && !isAlike(a.facts[key], b.facts[key]))
      yield [`${name} ${key}`, a.facts[key], b.facts[key]];
  if (Math.hypot(a.x - b.x, a.z - b.z) > TOLERANCE * SCALE)
    yield [`${name} position`, [a.x / SCALE, a.z / SCALE], [b.x / SCALE, b.z / SCALE]];
  const turn = (a.rotation - b.rotation) / SCALE;
  if (Math.abs(Math.atan2(Math.sin(turn), Math.cos(turn))) > TOLERANCE_RAD)
    yield [`${name} rotation`, a.rotation / SCALE, b.rotation / SCALE];
}

const isTagEvent = ([name]: Heard): boolean => name === "tag_added" || name === "tag_removed";
const byEntityAndTag = (a: Heard, b: Heard): number =>
  a[1] - b[1] || String(a[2]).localeCompare(String(b[2]));

/**
 * The events of one moment. The kernel announces derived tags in an order of its own, so tag events must be the same
 * ones, in any order. The conformance cases hold the order wherever the reference has one.
 */
function* eventMismatches(a: Heard[], b: Heard[], nameOf: (id: number) => string): Generator<Mismatch> {
  const views: [string, (events: Heard[]) => Heard[]][] = [
    ["events", (events) => events.filter((event) => !isTagEvent(event))],
    ["tag events", (events) => events.filter(isTagEvent).sort(byEntityAndTag)],
  ];
  if (isAlike(a, b)) return;
  for (const [what, view] of views) {
    const [expected, actual] = [view(a), view(b)];
    if (isAlike(expected, actual)) continue;
    let first = 0;
    while (isAlike(expected[first], actual[first])) first++;
    const show = (events: Heard[]): Json[] =>
      events.slice(first, first + 4).map(([name, id, data]) => [name, nameOf(id), data]);
    yield [`${what}, from number ${first + 1}`, show(expected), show(actual)];
    return;
  }
}

function byTick(trace: Trace): Moment[][] {
  const ticks: Moment[][] = [];
  for (const moment of trace) ticks[moment.tick] = [...(ticks[moment.tick] ?? []), moment];
  return ticks;
}

/** Every difference from a tick on, in order. One that lasts is given again whenever its entity changes. */
export function* differences(expected: Trace, actual: Trace, from = 1): Generator<Difference> {
  const [ticksA, ticksB] = [byTick(expected), byTick(actual)];
  const [stateA, stateB]: [State, State] = [new Map(), new Map()];
  const nameOf = (id: number): string =>
    `${(stateA.get(id) ?? stateB.get(id))?.facts.prefab ?? "gone"} #${id}`;
  for (let tick = 1; tick < Math.max(ticksA.length, ticksB.length); tick++) {
    const [momentsA, momentsB] = [ticksA[tick] ?? [], ticksB[tick] ?? []];
    // The release brought tags up to date only in the step after an edit, so from an edit on they are compared then.
    const deferred = { isOn: false, ids: [] as number[], a: [] as Heard[], b: [] as Heard[] };
    for (let index = 0; index < Math.max(momentsA.length, momentsB.length); index++) {
      const a = momentsA[index] ?? { tick, after: "nothing" };
      const b = momentsB[index] ?? { tick, after: "nothing" };
      const ids = new Set([...advance(stateA, a), ...advance(stateB, b)]);
      if (tick < from) continue;
      let [eventsA, eventsB] = [a.events ?? [], b.events ?? []];
      deferred.isOn = a.after !== "step" && (deferred.isOn || a.after.startsWith("edit "));
      if (deferred.isOn) {
        deferred.ids.push(...ids);
        deferred.a.push(...eventsA.filter(isTagEvent));
        deferred.b.push(...eventsB.filter(isTagEvent));
        [eventsA, eventsB] = [eventsA, eventsB].map((events) => events.filter((event) => !isTagEvent(event)));
      } else {
        for (const id of deferred.ids) ids.add(id);
        [eventsA, eventsB] = [deferred.a.concat(eventsA), deferred.b.concat(eventsB)];
      }
      const found: Mismatch[] = [];
      if (a.after !== b.after) found.push(["what the scene did", a.after, b.after]);
      if (!isAlike(a.answers, b.answers)) found.push(["answers", a.answers, b.answers]);
      found.push(...eventMismatches(eventsA, eventsB, nameOf));
      for (const id of ids)
        found.push(...entityMismatches(id, stateA.get(id), stateB.get(id), deferred.isOn));
      for (const [what, expected, actual] of found) yield { tick, after: a.after, what, expected, actual };
    }
  }
}

export const firstDifference = (expected: Trace, actual: Trace): Difference | undefined =>
  differences(expected, actual).next().value;

/** Where a play departs from the fixtures: the release's record, and from a listed tick on the corrected one. */
export function* departures(scene: string, actual: Trace): Generator<Difference> {
  const released = readTrace(RELEASED, scene);
  const correction = readCorrection(scene);
  if (!correction) return yield* differences(released, actual);
  let differsThen = false;
  for (const difference of differences(released, actual)) {
    differsThen = difference.tick === correction.from;
    if (difference.tick >= correction.from) break;
    yield difference;
  }
  if (!differsThen) {
    const expected = `a difference from the release: ${correction.why}`;
    yield { tick: correction.from, after: "step", what: "the listed correction", expected, actual: "none" };
  }
  yield* differences(readTrace(CORRECTED, scene), actual, correction.from);
}

export const describe = (scene: string, { tick, after, what, expected, actual }: Difference): string =>
  [
    `${scene}, tick ${tick}, after ${after}: ${what}`,
    `  expected ${JSON.stringify(expected ?? null)}`,
    `  actual   ${JSON.stringify(actual ?? null)}`,
  ].join("\n");
