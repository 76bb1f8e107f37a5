import type { Entity } from "./entity.ts";
import type { Registry } from "./registry.ts";

/** One run of something that a tick can do without: a command, or a timer, listener or tick work of a game's plugin. */
export interface Task {
  /** Such as `on.spawned of the plugin "carousel"`. */
  name: string;
  /** The id of the entity that it ran for. */
  entity: number | undefined;
  /** The task that set it off. */
  outer: Task | undefined;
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

  /** Runs the function that a plugin, component or timer has as its `part`. A built-in one is no task, and just runs. */
  run<A, B>(
    owner: object,
    part: string,
    entity: Entity | undefined,
    work: (a: A, b: B) => void,
    a: A,
    b: B,
  ): void {
    const name = this.#registry.taskName(owner, part);
    if (name === undefined) {
      work.call(owner, a, b);
    } else if (!this.skips.some((skip) => skip.name === name && (skip.entity ?? entity?.id) === entity?.id)) {
      const outer = this.enter({ name, entity: entity?.id, outer: this.current });
      work.call(owner, a, b);
      this.current = outer;
    }
  }

  /** Whether a task is left out for every entity. */
  isShutOff(owner: object, part: string): boolean {
    if (this.skips.length === 0) return false;
    const name = this.#registry.taskName(owner, part);
    return this.skips.some((skip) => skip.name === name && skip.entity === undefined);
  }
}
