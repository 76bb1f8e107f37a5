import type * as Keelson from "../../server/sim/index.ts";
import { type Heard, type Json, type Moment, SCALE, type Trace } from "./trace.ts";

/** `keelson/sim`, of any release. */
export type Sim = typeof Keelson;
type Entity = Keelson.Entity;

export const isEntity = (value: unknown): value is Entity =>
  typeof value === "object" && value !== null && "prefab" in value && "hasTag" in value;

const thousandths = (value: number): number => Math.round(value * SCALE) + 0;

/** Any value as JSON. An entity is its id, and a definition such as a kind of place is its name. */
function plain(value: unknown): Json {
  if (typeof value === "number") return Number.isFinite(value) ? thousandths(value) / SCALE : String(value);
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value !== "object" || value === null) return null;
  if (isEntity(value)) return `#${value.id}`;
  if (Symbol.iterator in value) return [...(value as Iterable<unknown>)].map(plain);
  if ("name" in value && !("x" in value)) return String(value.name);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each)]));
}

interface Seen {
  tags: Keelson.Tag[];
  platform?: number;
  holder?: number;
  fields: ReadonlyMap<string, unknown>;
  pose: [number, number, number];
}

/** What is new about an entity's tags, platform and holder. */
function changedFacts(entity: Entity, seen: Seen): Record<string, Json> {
  const changes: Record<string, Json> = {};
  const { tags } = entity;
  if (tags.size !== seen.tags.length || !seen.tags.every((tag) => tags.has(tag))) {
    seen.tags = [...tags].sort();
    changes.tags = seen.tags.join(" ");
  }
  for (const key of ["platform", "holder"] as const) {
    const id = entity[key]?.id;
    if (id !== seen[key]) changes[key] = id ?? null;
    seen[key] = id;
  }
  return changes;
}

function noteFields(changes: Record<string, Json>, seen: Seen, fields: Seen["fields"]): void {
  for (const [key, value] of fields) if (seen.fields.get(key) !== value) changes[key] = plain(value);
  for (const key of seen.fields.keys()) if (!fields.has(key)) changes[key] = null;
  seen.fields = fields;
}

/** Writes down what a world does. It only reads. */
export class Recorder {
  readonly trace: Trace = [];
  readonly #sim: Sim;
  readonly #seen = new Map<number, Seen>();
  #answers: Json[] = [];
  #events: Heard[] = [];

  constructor(sim: Sim) {
    this.#sim = sim;
  }

  listenTo(world: Keelson.World): void {
    world.observe((entity, name, data) => void this.#events.push([name, entity.id, plain(data)]));
  }

  answer(value: unknown): void {
    this.#answers.push(plain(value));
  }

  /** Ends a moment. Fields are read only after a step, which is when clients get them. */
  look(world: Keelson.World, tick: number, after: string): void {
    const facts: NonNullable<Moment["facts"]> = {};
    const moves: NonNullable<Moment["moves"]> = [];
    for (const entity of world.entities.values()) {
      const known = this.#seen.get(entity.id);
      const seen = known ?? { tags: [], fields: new Map(), pose: [0, 0, 0] };
      const changes = changedFacts(entity, seen);
      if (!known) {
        changes.prefab = entity.prefab;
        this.#seen.set(entity.id, seen);
      }
      if (after === "step") noteFields(changes, seen, this.#sim.fieldsOf(entity));
      if (Object.keys(changes).length > 0) facts[entity.id] = changes;

      // What is stowed is nowhere.
      if (entity.inLimbo) continue;
      const { position, rotation, platform } = entity;
      const [x, z, turn] = seen.pose;
      seen.pose = [
        thousandths(position.x),
        thousandths(position.z),
        thousandths(rotation + (platform?.rotation ?? 0)),
      ];
      const move = [seen.pose[0] - x, seen.pose[1] - z, seen.pose[2] - turn] as const;
      if (move.some((by) => by !== 0)) moves.push([entity.id, ...move]);
    }
    for (const id of this.#seen.keys()) {
      if (world.entities.has(id)) continue;
      this.#seen.delete(id);
      facts[id] = null;
    }

    const moment: Moment = { tick, after };
    if (this.#answers.length > 0) moment.answers = this.#answers;
    if (this.#events.length > 0) moment.events = this.#events;
    if (Object.keys(facts).length > 0) moment.facts = facts;
    if (moves.length > 0) moment.moves = moves;
    this.trace.push(moment);
    this.#answers = [];
    this.#events = [];
  }
}
