import type { Entity } from "./entity.ts";
import type { Registry } from "./registry.ts";

/** One run of something that a tick can do without: a command, a timer, or a function of a game's plugin. */
export interface Task {
  /** Such as `on.spawned of the plugin "carousel"`. */
  name: string;
  /** The id of the entity that it ran for. */
  entity: number | undefined;
  /** The task that set it off. */
  outer: Task | undefined;
  /** Set on a part of the outer task, which has a name for the log but cannot be left out alone. */
  isPart?: boolean;
  /** Set if it runs only built-in code, on values that cannot be unsound. */
  isTrusted?: boolean;
}

/** A task to leave out of a tick: for one entity, or with none named for all. */
export interface Skip {
  name: string;
  entity?: number | undefined;
}

/** Knows which task is running, so that an error or a hang has an author, and leaves out those that it is told to. */
export class Tasks {
  /** An error leaves this at the task that it came from. */
  current: Task | undefined = undefined;
  skips: readonly Skip[] = [];
  /** Set while code runs that an undo or a replay would not run as often: a read for clients, or a `loaded` hook. */
  isReading = false;
  onReadError: ((error: unknown, task: Task) => void) | undefined = undefined;
  readonly #registry: Registry;

  constructor(registry: Registry) {
    this.#registry = registry;
  }

  /** Makes a task the current one, if there is one. Returns the one to go back to. */
  enter(task: Task | undefined): Task | undefined {
    const outer = this.current;
    this.current = task ?? outer;
    return outer;
  }

  /** Runs the function that something has as its `part`, unless that is left out. One that is no task just runs. */
  run<A, B, C, Result>(
    owner: object,
    part: string,
    entity: Entity | undefined,
    work: ((a: A, b: B, c: C) => Result) | undefined,
    a: A,
    b?: B,
    c?: C,
  ): Result | undefined {
    if (!work) return undefined;
    const name = this.#registry.taskName(owner, part);
    if (name === undefined) return work.call(owner, a, b as B, c as C);
    if (this.#isSkipped(name, entity)) return undefined;
    const outer = this.enter({ name, entity: entity?.id, outer: this.current });
    const result = work.call(owner, a, b as B, c as C);
    this.current = outer;
    return result;
  }

  /** Runs a function that its caller cannot do without, such as a prefab's `build` or a veto. It is named, but never left out. */
  runPart<Result>(owner: object, part: string, entity: Entity, work: () => Result): Result {
    const name = this.#registry.taskName(owner, part);
    const outer = this.enter(
      name ? { name, entity: entity.id, outer: this.current, isPart: true } : undefined,
    );
    const result = work();
    this.current = outer;
    return result;
  }

  /** Runs a function that changes nothing, so that `onReadError` can pass over one that throws. */
  read<Result>(owner: object, part: string, entity: Entity, work: () => Result): Result | undefined {
    const { current: outer, isReading } = this;
    this.isReading = true;
    try {
      return this.run(owner, part, entity, work, undefined);
    } catch (error) {
      const task = this.current;
      this.current = outer;
      if (!this.onReadError || !task) throw error;
      this.onReadError(error, task);
      return undefined;
    } finally {
      this.isReading = isReading;
    }
  }

  isSkipped(owner: object, part: string, entity: Entity): boolean {
    return this.#isSkipped(this.#registry.taskName(owner, part), entity);
  }

  #isSkipped(name: string | undefined, entity: Entity | undefined): boolean {
    return this.skips.some((skip) => skip.name === name && (skip.entity ?? entity?.id) === entity?.id);
  }
}
