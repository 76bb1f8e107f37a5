import type { Entity } from "../entities/entity.ts";
import type { Observer } from "../entities/events.ts";
import type { World } from "../world.ts";
import type { Role } from "./roles.ts";
import { STUCK } from "./undo-log.ts";

/** One run of a command, or of a function that a plugin declares. */
export interface Task {
  /** Such as `on.spawned of the plugin "carousel"`. */
  name: string;
  /** An `atomic` task is an action or a backend's command. It fails whole, since half of one could cheat a player. */
  kind: Role["kind"] | "atomic";
  /** The id of the entity that it runs for. */
  entity: number | undefined;
  /** The task that set it off. */
  outer: Task | undefined;
  /** Its function or schema, by which a log finds the source line. */
  code: unknown;
  isBuiltIn: boolean;
  /** Set if it runs only built-in code, on values that cannot be unsound. */
  isTrusted?: boolean;
  /** Set if whatever it changes is copied first, so that a failure never costs a rebuild. */
  isCopied?: boolean;
}

/** A function that something has as its `part`. The registry keeps one for each that runs in every tick or patch. */
export interface Callback<Result = unknown, A = never, B = never> {
  role: Role;
  owner: object;
  /** Such as `on.spawned`. */
  part: string;
  work: (a: A, b: B) => Result;
  /** Whether it runs as a task of its own. See `Registry.tasked`. */
  isTasked: boolean;
}

/** A function to leave out of a tick: for one entity, or with none named for all. */
export interface Skip {
  name: string;
  entity?: number | undefined;
  /** Limits it to one run, by that run's number among the tick's tasks. */
  run?: number | undefined;
}

/** A task that failed, and that has left the world as it was before. */
export interface Failure {
  error: unknown;
  task: Task;
  /** The innermost task, which the error came from. */
  source: Task;
  /** Whether it had changed anything that was then taken back. */
  undone: boolean;
  /** Whether it failed in a tick, in a read for clients, or after an `await`, when it was no task any more. */
  during: "tick" | "read" | "await";
}

/** With this, a task that fails is taken back and the tick goes on. Without it, the error ends the tick. */
export interface Supervision {
  /** The functions whose changes are always copied first, and are checked as soon as they return. */
  watched: ReadonlySet<string>;
  onFailure(failure: Failure): void;
}

/** Measures how long tasks take. The simulation has no clock of its own. */
export interface TaskClock {
  start(task: Task): void;
  stop(): void;
}

/** Thrown in place of a part that is shut off, and no fault of the task that needed it. */
export class ShutOffError extends Error {}

/** What `attempt` gives for a task that failed. */
export const FAILED = Symbol("failed");

/** Runs every function of a plugin, so that an error or a hang has an owner, and leaves out those that it is told to. */
export class Tasks {
  skips: readonly Skip[] = [];
  /** The runs that have failed in this tick. A replay that skips them comes to the same state. */
  failed: Skip[] = [];
  /** Set while code runs that a replay would not run as often: a read for clients, or a `loaded` hook. */
  isReading = false;
  supervision: Supervision | undefined = undefined;
  /** Runs at the end of each task, and throws if that has spoilt something. */
  audit: ((world: World) => void) | undefined = undefined;
  /** The innermost command, timer or function of a game. It is the author of whatever changes now. */
  author: Task | undefined = undefined;
  /** Rises whenever a function of a game is due, so that a caller can tell whether an answer has depended on one. */
  gameCalls = 0;
  readonly #world: World;
  /** Built-in code runs too often to make a `Task` each time, so only the innermost is noted here. */
  #callback: Callback | undefined = undefined;
  #entity: Entity | undefined = undefined;
  #isAtomic = false;
  #runs = 0;

  constructor(world: World) {
    this.#world = world;
  }

  /** The innermost task. An error leaves this at the task that it came from. */
  get current(): Task | undefined {
    const outer = this.author;
    if (!this.#callback) return outer;
    const { owner, part, work } = this.#callback;
    const name = this.#world.registry.taskName(owner, part);
    const kind = outer ? "part" : "work";
    return { name, kind, entity: this.#entity?.id, outer, code: work, isBuiltIn: true };
  }

  /** Whether the code that runs now is the mechanics' own tick work or a held direction. What those write is checked only when it is saved. */
  get isTrusted(): boolean {
    return this.author ? this.author.isTrusted === true : this.#world.stepping;
  }

  /** Forgets the last tick, and any task that an error or a timeout has left unfinished. */
  reset(): void {
    this.#world.undo.reset();
    this.author = this.#callback = undefined;
    this.isReading = this.#isAtomic = false;
    this.#runs = 0;
    if (this.failed.length > 0) this.failed = [];
  }

  /** Runs the function that something has as its `part`, if it has one. See `Role` for what one that is left out gives. */
  run<Result, A = undefined, B = undefined>(
    role: Role,
    owner: object,
    part: string,
    entity: Entity | undefined,
    work: ((a: A, b: B) => Result) | undefined,
    a?: A,
    b?: B,
  ): Result | undefined {
    if (!work) return undefined;
    return this.call(this.#world.registry.callback(role, owner, part, work), entity, a, b);
  }

  /** Does what `run` does, for a callback that was made beforehand. */
  call<Result, A, B>(
    callback: Callback<Result, A, B>,
    entity: Entity | undefined,
    a?: A,
    b?: B,
  ): Result | undefined {
    if (callback.isTasked) return this.#runAsTask(callback, entity, a as A, b as B);
    const { role, owner, part } = callback;
    const skip = this.skips.length > 0 && this.#skipOf(role, owner, part, entity);
    if (skip) return leftOut(role, skip);
    const { author } = this;
    const outer = this.#callback;
    const outerEntity = this.#entity;
    this.#callback = callback;
    this.#entity = entity;
    let result: unknown;
    try {
      result = callback.work.call(owner, a as A, b as B);
      if (role.accept && result !== undefined) result = role.accept(result, owner, part, entity);
      if (this.audit && !author && !outer) this.audit(this.#world);
    } catch (error) {
      result = this.#contain(error, role, author);
    }
    this.#callback = outer;
    this.#entity = outerEntity;
    return result as Result;
  }

  /** Built-in guards and reads change nothing, so one that fails has nothing to take back. Any other error is thrown on. */
  #contain(error: unknown, { kind }: Role, author: Task | undefined): "plugin_error" | undefined {
    const isHarmless = this.author === author && (kind === "guard" || this.isReading);
    if (!this.supervision || !isHarmless) throw error;
    const task = { ...(this.current as Task), kind };
    const during = this.isReading ? "read" : "tick";
    this.supervision.onFailure({ error, task, source: task, undone: false, during });
    return kind === "guard" ? "plugin_error" : undefined;
  }

  #runAsTask<Result, A, B>(
    { role, owner, part, work }: Callback<Result, A, B>,
    entity: Entity | undefined,
    a: A,
    b: B,
  ): Result | undefined {
    this.gameCalls++;
    const { registry } = this.#world;
    const { supervision } = this;
    const { kind } = role;
    const run = role.isUncounted ? this.#runs : ++this.#runs;
    const skip = this.skips.length > 0 && this.#skipOf(role, owner, part, entity);
    if (skip) return leftOut(role, skip);
    const name = registry.taskName(owner, part);
    const isBuiltIn = registry.isBuiltIn(owner);
    const code = Reflect.get(owner, part) ?? work;
    const task: Task = { name, kind, entity: entity?.id, outer: this.current, code, isBuiltIn };
    const result = this.attempt(task, () => {
      const returned = work.call(owner, a, b);
      const accepted = role.accept ? (role.accept(returned, owner, part, entity) as Result) : returned;
      // Nothing waits for an async listener, but its error should still have an owner.
      if (returned instanceof Promise && supervision)
        returned.catch((error) =>
          supervision.onFailure({ error, task, source: task, undone: false, during: "await" }),
        );
      return accepted;
    });
    if (result !== FAILED) return result;
    const failure = { name, entity: task.entity, run };
    this.failed.push(failure);
    return leftOut(role, failure);
  }

  /** Runs a task. If it fails and can be taken back by itself, it is. Any other error goes on to the task outside it. */
  attempt<Result>(task: Task, work: () => Result): Result | typeof FAILED {
    const { undo, registry } = this.#world;
    const { author, supervision } = this;
    const callback = this.#callback;
    const entity = this.#entity;
    const wasAtomic = this.#isAtomic;
    const runs = this.#runs;
    const failures = this.failed.length;
    const { kind } = task;
    const standsAlone =
      kind === "guard" || kind === "atomic" || (kind === "work" && !wasAtomic && !task.isTrusted);
    const clock = task.isTrusted ? undefined : registry.clock;
    const isWatched = supervision?.watched.has(task.name) === true;
    const point =
      supervision && standsAlone
        ? undo.begin(isWatched || this.isReading || task.isCopied === true)
        : undefined;
    let result: Result | typeof FAILED;
    this.author = task;
    this.#callback = undefined;
    this.#isAtomic ||= kind === "atomic";
    clock?.start(task);
    try {
      result = work();
      if (isWatched && point) this.#world.checks.checkWorkOf(task);
      if (kind !== "schema") this.audit?.(this.#world);
      if (point) undo.commit(point);
    } catch (error) {
      const source = this.current as Task;
      // Endless recursion is blamed on the outermost task, since only that task has enough stack left to roll it back.
      const isTooDeep = point?.isOpen && error instanceof RangeError && error.message.includes("call stack");
      if (!point || !supervision || undo.missed || isTooDeep || !isWithin(source, task)) {
        if (point) undo.commit(point);
        throw error;
      }
      const undone = undo.rollBack(point);
      if (undone === STUCK) throw error;
      this.#runs = runs;
      this.failed.length = failures;
      supervision.onFailure({ error, task, source, undone, during: this.isReading ? "read" : "tick" });
      result = FAILED;
    } finally {
      clock?.stop();
      this.#isAtomic = wasAtomic;
    }
    this.author = author;
    this.#callback = callback;
    this.#entity = entity;
    return result;
  }

  /** Makes an observer that a plugin adds as it runs into a function of that plugin, which fails as a listener does. */
  owned(observer: Observer): Observer {
    const { author } = this;
    if (!author) return observer;
    const name = `the observer added by ${author.name}`;
    return (entity, event, data) => {
      if (this.skips.some((skip) => skip.name === name)) return;
      const task: Task = {
        isBuiltIn: false,
        name,
        kind: "work",
        entity: entity.id,
        outer: this.current,
        code: observer,
      };
      if (this.attempt(task, () => observer(entity, event, data)) === FAILED) this.failed.push({ name });
    };
  }

  /** Runs functions that only read, and that a replay would not run as often. */
  reading<Result, A, B = undefined>(work: (a: A, b: B) => Result, a: A, b?: B): Result {
    const { isReading } = this;
    this.isReading = true;
    try {
      return work(a, b as B);
    } finally {
      this.isReading = isReading;
    }
  }

  #skipOf({ kind }: Role, owner: object, part: string, entity: Entity | undefined): Skip | undefined {
    if (kind === "schema") return undefined;
    const name = this.#world.registry.taskName(owner, part);
    const id = entity?.id;
    return this.skips.find(
      (skip) => skip.name === name && (skip.entity ?? id) === id && (skip.run ?? this.#runs) === this.#runs,
    );
  }
}

function leftOut<Result>({ kind }: Role, { name, run }: Skip): Result | undefined {
  if (kind === "part") throw new ShutOffError(`It needs ${name}, which is shut off`);
  if (kind !== "guard") return undefined;
  return (run === undefined ? "shut_off" : "plugin_error") as Result;
}

/** Whether a task is another, or was set off by it. */
export function isWithin(task: Task | undefined, outer: Task): boolean {
  for (let each = task; each; each = each.outer) if (each === outer) return true;
  return false;
}
