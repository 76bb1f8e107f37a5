import type { Parcel, SavedTravel } from "../kernel/commands/travel.ts";
import { CHANGE_FORMAT, type SavedWorld } from "./format.ts";

// The text of a save and of a change to one. Both are JSON with a first line for all but the entities, and then a line
// for each entity, so that changes can be applied without parsing what they leave alone.

const OPENING = ',"entities":[\n';
const BETWEEN = ",\n";
const CLOSING = "\n]}";
const ID_AT = '{"id":'.length;

type Ledger = NonNullable<SavedWorld["ledger"]>;

/** How many items have left the front of a queue, and those that have joined its end. */
export type QueueChange<T> = [dropped: number, added: T[]];

/** The first line of a change. What it leaves out is as it was. */
export interface ChangeHead extends Partial<Pick<SavedWorld, "random" | "nextId" | "spawnPoints">> {
  format: number;
  tick: number;
  /** Only those that differ. */
  resources?: SavedWorld["resources"];
  ledger?: Pick<Ledger, "run" | "reportsMade"> & {
    reports: QueueChange<Ledger["reports"][number]>;
    answers: QueueChange<Ledger["answers"][number]>;
  };
  /** All of it, but that a parcel which was in the outbox before is given by its id. */
  travel?: Omit<SavedTravel, "outbox"> & { outbox?: readonly (Parcel | string)[] | undefined };
  removed?: number[];
}

/** The parts of a text, from the JSON of an object and that of each entity. Joining megabytes is left to whoever must. */
export function layOut(head: string, entities: Iterable<string>): string[] {
  const parts = [head.slice(0, -1) + OPENING];
  for (const entity of entities) {
    if (parts.length > 1) parts.push(BETWEEN);
    parts.push(entity);
  }
  parts.push(CLOSING);
  return parts;
}

/** Whether a text is a change, whatever it is stored as. Only a whole save lists its plugins. */
export function isChange(text: string): boolean {
  const headEnd = text.startsWith(`{"format":${CHANGE_FORMAT},`) ? text.indexOf(OPENING) : -1;
  return headEnd > 0 && !("plugins" in JSON.parse(`${text.slice(0, headEnd)}}`));
}

/** What has happened to a queue whose items are JSON. */
export function queueChange<T>(
  before: readonly T[],
  after: readonly T[],
  same: (a: T, b: T) => boolean,
): QueueChange<T> {
  const first = after[0];
  const at = first === undefined ? -1 : before.findIndex((item) => same(item, first));
  const stayed = at < 0 ? [] : before.slice(at);
  const holds = stayed.length <= after.length && stayed.every((item, n) => same(item, after[n] as T));
  const kept = holds ? stayed.length : 0;
  return [before.length - kept, after.slice(kept)];
}

/** A whole save, to which changes are applied in order. Throws for text that is not laid out as `layOut` does it. */
export class PatchedSave {
  #head: Omit<SavedWorld, "entities">;
  /** Ids only rise, so the order in which entities were added is theirs. */
  readonly #entities = new Map<number, string>();

  constructor(whole: string) {
    this.#head = this.#read(whole);
  }

  get tick(): number {
    return this.#head.tick;
  }

  apply(change: string): void {
    const { format: _, resources, ledger, travel, removed = [], ...fields } = this.#read<ChangeHead>(change);
    for (const id of removed) this.#entities.delete(id);
    const head = Object.assign(this.#head, fields);
    if (resources) Object.assign(head.resources, resources);
    if (!ledger && !travel) return;
    const { plugins, terrain, spawnPoints, ledger: oldLedger, travel: oldTravel, ...leading } = head;
    this.#head = {
      ...leading,
      ledger: ledger ? ledgerAfter(oldLedger, ledger) : oldLedger,
      travel: travel ? travelAfter(oldTravel, travel) : oldTravel,
      plugins,
      terrain,
      spawnPoints,
    };
  }

  /** The same text as a whole save at the last change's tick. */
  text(): string {
    return layOut(JSON.stringify(this.#head), this.#entities.values()).join("");
  }

  /** Takes in a text's entities, and returns the rest. */
  #read<Head>(text: string): Head {
    const headEnd = text.indexOf(OPENING);
    if (headEnd < 0 || !text.endsWith(CLOSING)) throw new Error("it does not have a line for each entity");
    const lines = text.slice(headEnd + OPENING.length, -CLOSING.length);
    for (const line of lines === "" ? [] : lines.split(BETWEEN)) {
      const id = Number(line.slice(ID_AT, line.indexOf(",")));
      if (!Number.isInteger(id)) throw new Error("an entity does not begin with its id");
      this.#entities.set(id, line);
    }
    return JSON.parse(`${text.slice(0, headEnd)}}`);
  }
}

function ledgerAfter(before: Ledger | undefined, change: NonNullable<ChangeHead["ledger"]>): Ledger {
  const reports = advanced(before?.reports, change.reports);
  return { ...change, reports, answers: advanced(before?.answers, change.answers) };
}

function travelAfter(
  before: SavedTravel | undefined,
  change: NonNullable<ChangeHead["travel"]>,
): SavedTravel {
  const outbox = change.outbox?.map((given) => {
    const parcel = typeof given === "string" ? before?.outbox?.find(({ id }) => id === given) : given;
    if (!parcel) throw new Error(`it names the parcel ${given}, which is not in the outbox`);
    return parcel;
  });
  return { ...change, outbox };
}

const advanced = <T>(queue: T[] = [], [dropped, added]: QueueChange<T>): T[] =>
  queue.slice(dropped).concat(added);
