import type { Entity } from "./entity.ts";
import type { World } from "./world.ts";

/** A resource this small, counted in objects and their members, is copied for every task that takes it. */
const SMALL_RESOURCE = 32;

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
  readonly #steps: (() => void)[] = [];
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
  rollBack(point: Savepoint): boolean {
    const steps = this.#steps.splice(point.steps);
    this.#isOpen = this.copies = false;
    for (const step of steps.reverse()) step();
    this.#world.random.state = point.random;
    this.#world.nextId = point.nextId;
    this.missed = false;
    this.commit(point);
    return steps.length > 0;
  }

  /** Forgets the savepoints of tasks that were cut short. */
  reset(): void {
    if (!this.#isOpen) return;
    this.#isOpen = this.copies = false;
    this.#steps.length = 0;
  }

  /** Adds a step to the running task's undoing. Steps run in reverse order. */
  add(step: () => void): void {
    if (this.#isOpen) this.#steps.push(step);
  }

  /** Call before an entity changes, while the log `copies`. */
  copyEntity(entity: Entity): void {
    if (this.#isFirstCopy(entity)) this.add(entity.restorer());
  }

  /** Call before a resource's data is handed out. Nothing tells a read of it from a write. */
  copyResource(data: unknown): void {
    if (!this.#isOpen || this.missed) return;
    const room = this.copies ? Number.POSITIVE_INFINITY : SMALL_RESOURCE;
    if (this.copyData(data, room) < 0) this.missed = true;
  }

  /**
   * Copies JSON data, and returns how much of `room` is left. Each object is later restored in place, since an outer
   * task may hold on to it.
   */
  copyData(data: unknown, room = Number.POSITIVE_INFINITY): number {
    if (room < 0 || !isPlain(data) || !this.#isFirstCopy(data)) return room;
    const parts = Object.values(data);
    let left = room - 1 - parts.length;
    if (left < 0) return left;
    const keys = Array.isArray(data) ? undefined : Object.keys(data);
    this.add(() => refill(data, keys, parts));
    for (const part of parts) left = this.copyData(part, left);
    return left;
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

/** `Reflect` passes over frozen data, which cannot have changed. A list has no `keys`. */
function refill(data: object, keys: string[] | undefined, parts: unknown[]): void {
  if (!keys) Reflect.set(data, "length", parts.length);
  else if (Object.keys(data).some((key, at) => key !== keys[at]))
    for (const key of Object.keys(data)) Reflect.deleteProperty(data, key);
  for (const [at, part] of parts.entries()) Reflect.set(data, keys?.[at] ?? at, part);
}
