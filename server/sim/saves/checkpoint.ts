import { SAVED } from "../kernel/changes/record.ts";
import type { StoredReport } from "../kernel/commands/ledger.ts";
import type { Parcel } from "../kernel/commands/travel.ts";
import type { World } from "../kernel/world.ts";
import { finish, type Sliced } from "../slices.ts";
import { type ChangeHead, layOut, queueChange } from "./changes.ts";
import { CHANGE_FORMAT, type SavedEntity } from "./format.ts";
import {
  catchingUp,
  checkSpawnPoints,
  type Head,
  parseEach,
  readHead,
  savedForm,
  writeSave,
  writingAhead,
} from "./save.ts";

/** Writing this many entities takes about a tick. */
const MANY_ENTITIES = 2500;

/** Room for the names of the fields, plugins and resources. */
const OUTLINE_BYTES = 16 * 1024;

/** A world's state at one tick, in saved form. Moving it on costs in proportion to what has changed. A world has one at most. */
export class Checkpoint {
  #world: World;
  #head: Head;
  readonly #entities = new Map<number, string>();
  #entitiesBytes = 0;
  /** The revision of the world's ledger that `#head` holds. */
  #ledgerRevision: number | undefined;
  /** The head at the last `takeChange`, and the ids of the entities that have come to differ since. */
  #taken: Head;
  readonly #differing = new Set<number>();

  /** Throws if the world would not load, as `update` does. */
  constructor(world: World) {
    this.#world = world;
    finish(catchingUp(world));
    for (const entity of world.entities.values()) this.#put(entity.id, savedForm(entity).text);
    world.changes.start("forSaves", SAVED);
    this.#head = this.#taken = this.#readHead(undefined);
  }

  get tick(): number {
    return this.#head.tick;
  }

  get reports(): readonly StoredReport[] {
    return this.#head.ledger?.reports ?? [];
  }

  /** The parcels that this save holds, and the last entry of the travel log that it reflects. */
  get travel(): { outbox: readonly Parcel[]; cursor: number } {
    const { outbox = [], cursor = 0 } = this.#head.travel ?? {};
    return { outbox, cursor };
  }

  /** The size of the whole save in UTF-8, or a little over. */
  get bytes(): number {
    const { terrain, ledger } = this.#world;
    let bytes =
      OUTLINE_BYTES + terrain.data.tiles.length + this.#head.spawnPoints.length + ledger.maxSavedBytes;
    bytes += this.#entitiesBytes + 2 * this.#entities.size;
    for (const text of this.#head.resources.values()) bytes += bytesOf(text);
    for (const parcel of this.travel.outbox) bytes += sizeOf(parcel);
    return bytes;
  }

  /** Names the largest resource, or the largest component of the largest entity, with the plugin that declares it. */
  get largestPart(): string {
    const { registry } = this.#world;
    const [id, line] = longest(this.#entities);
    const [resource = "", text] = longest(this.#head.resources);
    if (text.length >= line.length) return registry.titleOf(registry.resources.get(resource) ?? {});
    const components = Object.entries((JSON.parse(line) as Partial<SavedEntity>).components ?? {});
    const [name = ""] = longest(components.map(([key, data]) => [key, JSON.stringify(data)]));
    const component = registry.components.get(name);
    return component ? `${registry.titleOf(component)}, on entity ${id}` : `entity ${id}`;
  }

  /** Moves on to a rebuilt copy of the world, in which anything may differ. Throws as `update` does. */
  follow(world: World): void {
    this.#world = world;
    this.#ledgerRevision = undefined;
    this.#update(() => [...this.#entities.keys(), ...world.entities.keys()]);
  }

  /** Work that spares the next `update` a long stall, if so much has changed that there would be one. Ticks may run in between. */
  preparing(): Sliced<void> | undefined {
    const { listed } = this.#world.changes.forSaves;
    return listed.length < MANY_ENTITIES ? undefined : writingAhead([...listed]);
  }

  /** Moves on to the world as it is now. Throws, and stays as it was, if that would not load. */
  update(): void {
    this.#update(() => this.#world.changes.forSaves.listed.map(({ id }) => id));
  }

  #update(changedIds: () => number[]): void {
    const world = this.#world;
    finish(catchingUp(world));
    const texts = changedIds().map((id): [number, string | undefined] => {
      const entity = world.entities.get(id);
      return [id, entity && savedForm(entity).text];
    });
    this.#head = this.#readHead(this.#head);
    for (const [id, text] of texts) if (this.#put(id, text)) this.#differing.add(id);
    world.changes.start("forSaves", SAVED);
  }

  /** The parts of the text that `world.save()` gave at this tick. */
  whole(): string[] {
    return writeSave(this.#world, this.#head, this.#entities.values());
  }

  /** What differs from the last call. It is `idle` if that is only the tick count, and no timer is counting ticks. */
  takeChange(): { parts: string[]; idle: boolean } {
    const fields = differences(this.#taken, this.#head);
    const lines: string[] = [];
    const removed: number[] = [];
    for (const id of this.#differing) {
      const text = this.#entities.get(id);
      if (text !== undefined) lines.push(text);
      else removed.push(id);
    }
    if (removed.length > 0) fields.removed = removed;
    this.#taken = this.#head;
    this.#differing.clear();
    const idle = lines.length === 0 && Object.keys(fields).length === 0 && this.#world.timers.size === 0;
    const head: ChangeHead = { format: CHANGE_FORMAT, tick: this.tick, ...fields };
    return { parts: layOut(JSON.stringify(head), lines), idle };
  }

  /** Says whether that made a difference. */
  #put(id: number, text: string | undefined): boolean {
    const before = this.#entities.get(id);
    if (text === undefined) this.#entities.delete(id);
    else this.#entities.set(id, text);
    this.#entitiesBytes += bytesOf(text) - bytesOf(before);
    return text !== before;
  }

  #readHead(before: Head | undefined): Head {
    const { revision, run } = this.#world.ledger;
    const isKept = revision === this.#ledgerRevision && run === (before?.ledger?.run ?? "");
    const head = readHead(this.#world, isKept ? before?.ledger : undefined);
    if (head.spawnPoints !== before?.spawnPoints) checkSpawnPoints(this.#world);
    this.#ledgerRevision = revision;
    return head;
  }
}

const bytesOf = (text = ""): number =>
  /[\u0080-\uffff]/.test(text) ? new TextEncoder().encode(text).length : text.length;

const parcelSizes = new WeakMap<Parcel, number>();

function sizeOf(parcel: Parcel): number {
  if (!parcelSizes.has(parcel)) parcelSizes.set(parcel, bytesOf(JSON.stringify(parcel)) + 1);
  return parcelSizes.get(parcel) as number;
}

function longest<Key>(texts: Iterable<[Key, string]>): [Key | undefined, string] {
  let found: [Key | undefined, string] = [undefined, ""];
  for (const entry of texts) if (entry[1].length > found[1].length) found = entry;
  return found;
}

function differences(before: Head, now: Head): Omit<ChangeHead, "format" | "tick"> {
  const fields: Omit<ChangeHead, "format" | "tick"> = {};
  if (now.random !== before.random) fields.random = now.random;
  if (now.nextId !== before.nextId) fields.nextId = now.nextId;
  if (now.spawnPoints !== before.spawnPoints) fields.spawnPoints = JSON.parse(now.spawnPoints);
  const resources = [...now.resources].filter(([name, text]) => text !== before.resources.get(name));
  if (resources.length > 0) fields.resources = parseEach(resources);
  if (now.ledger && now.ledger !== before.ledger) {
    const { reports = [], answers = [] } = before.ledger ?? {};
    fields.ledger = {
      ...now.ledger,
      reports: queueChange(reports, now.ledger.reports, (a, b) => a.id === b.id),
      answers: queueChange(answers, now.ledger.answers, (a, b) => a[0] === b[0] && a[1] === b[1]),
    };
  }
  const [was, is] = [before.travel ?? {}, now.travel ?? {}];
  if (
    was.lineage !== is.lineage ||
    was.cursor !== is.cursor ||
    was.sent !== is.sent ||
    was.outbox !== is.outbox
  ) {
    const outbox = is.outbox?.map((parcel) => (was.outbox?.includes(parcel) ? parcel.id : parcel));
    fields.travel = { ...is, outbox };
  }
  return fields;
}
