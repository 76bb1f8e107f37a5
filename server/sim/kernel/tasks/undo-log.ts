import type { Entity } from "../entities/entity.ts";
import type { World } from "../world.ts";

/** Data with this many members or fewer is cheap enough to copy in case it is changed. */
const SMALL_DATA = 32;

/** A task that reads all over the world stops having its reads copied after this many objects. */
const MOST_COPIED_FOR_READS = 32;

/** What undoing gives when a task has frozen or sealed some data, which nothing can take back. */
export const STUCK = Symbol("stuck");

/** Where the log stood when a task began. */
export interface Savepoint {
  steps: number;
  random: number;
  nextId: number;
  isOpen: boolean;
  copies: boolean;
  missed: boolean;
  copied: Set<object> | undefined;
}

/**
 * Records how to take back what a task does, so that one which fails costs as much as it changed, and not as much as
 * its world holds. Copying has a price, so for most tasks the log only notices that an entity has changed.
 */
export class UndoLog {
  /** Whether entities and data are copied before they change. */
  copies = false;
  /** Set when the running task changes something of which there is no copy. */
  missed = false;
  #isOpen = false;
  readonly #world: World;
  /** The steps that undo the open tasks. A step gives false if it found nothing to take back. */
  readonly #steps: (() => unknown)[] = [];
  #copied: Set<object> | undefined;

  constructor(world: World) {
    this.#world = world;
  }

  /** Savepoints nest. An inner one makes copies if it is asked to, or if the outer one does. */
  begin(copies: boolean): Savepoint {
    const point = {
      steps: this.#steps.length,
      random: this.#world.random.state,
      nextId: this.#world.nextId,
      isOpen: this.#isOpen,
      copies: this.copies,
      missed: this.missed,
      copied: this.#copied,
    };
    this.#isOpen = true;
    this.copies ||= copies;
    this.missed = false;
    this.#copied = undefined;
    return point;
  }

  /** Keeps what was done since a savepoint. An outer savepoint can still take it back. */
  commit(point: Savepoint): void {
    this.#isOpen = point.isOpen;
    this.copies = point.copies;
    this.missed ||= point.missed;
    this.#copied = point.copied;
    if (!point.isOpen && this.#steps.length > 0) this.#steps.length = 0;
  }

  /** Takes back all that was done since a savepoint, and says whether there was anything. Ask `missed` first. */
  rollBack(point: Savepoint): boolean | typeof STUCK {
    const steps = this.#steps.splice(point.steps);
    this.#isOpen = this.copies = false;
    const outcomes = steps.reverse().map((step) => step());
    this.#world.random.state = point.random;
    this.#world.nextId = point.nextId;
    const isStuck = outcomes.includes(STUCK);
    this.missed = isStuck;
    this.commit(point);
    return isStuck ? STUCK : outcomes.some((outcome) => outcome !== false);
  }

  /** Forgets the savepoints of tasks that were cut short. */
  reset(): void {
    if (!this.#isOpen) return;
    this.#isOpen = this.copies = false;
    this.#steps.length = 0;
  }

  /** Adds a step to the running task's undoing. Steps run in reverse order. */
  add(step: () => unknown): void {
    if (this.#isOpen) this.#steps.push(step);
  }

  /** Call before an entity changes, while the log `copies`. */
  copyEntity(entity: Entity): void {
    if (this.#isFirstCopy(entity)) this.add(entity.restorer());
  }

  /** Call before a resource's data is handed out. Nothing tells a read of it from a write. */
  copyResource(data: unknown): void {
    if (!this.#isOpen || this.missed) return;
    if (this.copies || roomAfter(data, SMALL_DATA) >= 0) this.copyData(data);
    else this.missed = true;
  }

  /** Call before data is read, while the log `copies`. For a game's function, writing to it is an easy slip in JavaScript. */
  copyRead(data: unknown): void {
    if (this.#world.tasks.author?.isBuiltIn !== false) return;
    if ((this.#copied?.size ?? 0) < MOST_COPIED_FOR_READS && roomAfter(data, SMALL_DATA) >= 0)
      this.copyData(data);
  }

  /** Copies JSON data. Each object is later restored in place, since an outer task may hold on to it. */
  copyData(data: unknown): void {
    if (!isPlain(data) || !this.#isFirstCopy(data)) return;
    const parts = Object.values(data);
    const keys = Array.isArray(data) ? undefined : Object.keys(data);
    const wasExtensible = Object.isExtensible(data);
    this.add(() => (Object.isExtensible(data) === wasExtensible ? refill(data, keys, parts) : STUCK));
    for (const part of parts) this.copyData(part);
  }

  #isFirstCopy(subject: object): boolean {
    this.#copied ??= new Set();
    return this.#copied.size < this.#copied.add(subject).size;
  }
}

const isPlain = (value: unknown): value is object =>
  typeof value === "object" &&
  value !== null &&
  (Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value)));

/** How much of `room` is left once each member of some data has taken one. It stops counting below 0. */
function roomAfter(data: unknown, room: number): number {
  let left = room;
  if (!isPlain(data)) return left;
  if (Array.isArray(data) && data.length > left) return -1;
  for (const key in data) {
    left = left > 0 ? roomAfter(Reflect.get(data, key), left - 1) : -1;
    if (left < 0) break;
  }
  return left;
}

/** Says whether the data had changed. A list has no `keys`. `Reflect` passes over frozen data. */
function refill(data: object, keys: string[] | undefined, parts: unknown[]): boolean {
  const keysNow = keys && Object.keys(data);
  const hasSameKeys =
    (keysNow ?? (data as unknown[])).length === parts.length &&
    (!keys || keys.every((key, at) => key === keysNow?.[at]));
  if (hasSameKeys && parts.every((part, at) => Object.is(part, Reflect.get(data, keys?.[at] ?? at))))
    return false;
  if (!keysNow) Reflect.set(data, "length", parts.length);
  else if (!hasSameKeys) for (const key of keysNow) Reflect.deleteProperty(data, key);
  for (const [at, part] of parts.entries()) Reflect.set(data, keys?.[at] ?? at, part);
  return true;
}
