import { LOG_SAYS_WHY } from "../../sim/backend-call.ts";
import { type CommandResult, type CommandTask, isCommandTask } from "../../sim/commands.ts";
import { ReportsFullError } from "../../sim/kernel/commands/ledger.ts";
import { type Failure, ShutOffError, type Skip, type Task } from "../../sim/kernel/tasks/tasks.ts";
import { Breaker, MAX_FAULTS } from "./breaker.ts";

/** With more than this share of the room for reports taken, a task that finds no room is not at fault. */
const BACK_PRESSURE_SHARE = 0.5;

/** What faults with no task to blame are counted under. */
const NOBODY = "code outside any task";

export const SHUT_OFF: CommandResult = {
  ok: false,
  reason: "shut_off",
  detail: "it has hung or kept failing, and is not run for a while",
};

/** An error or a hang that a world has got past. */
export interface Fault {
  error: unknown;
  /** The task that is left out, if one is to blame. */
  task: Task | undefined;
  /** The innermost task, which the error came from. */
  source: Task | undefined;
  /** How its changes were taken back: there were none, by the undo log, or by rebuilding the world. After an `await` none are. */
  remedy: "none" | "undone" | "rebuilt" | "too late";
  /** Set if it failed only when its tick was replayed, so that what it did then is lost. */
  inReplay: boolean;
  /** What will not run for a while because of it, and whether that is in every world. */
  shutOff: Skip[];
  everywhere: boolean;
}

/** Decides what a fault means for the function that caused it. */
export class Blame {
  /** The functions whose failure has cost a rebuild. The kernel takes care that they cost no more. */
  readonly watched = new Set<string>();
  readonly #throws = new Breaker();
  readonly #hangs: Breaker;

  /** `hangs` is shared by the worlds of a process, since a function that hangs holds them all up. */
  constructor(hangs: Breaker) {
    this.#hangs = hangs;
  }

  get shutOff(): Skip[] {
    return this.#hangs.shutOff().concat(this.#throws.shutOff());
  }

  /** For a task that the kernel has taken back. `reportsShare` is how full of reports the world is without it. */
  contained({ error, task, source, undone, during }: Failure, reportsShare: number): Fault {
    const isBackPressure = error instanceof ReportsFullError && reportsShare > BACK_PRESSURE_SHARE;
    const counts =
      during === "tick" && !isBackPressure && !(error instanceof ShutOffError) && canBeShutOff(task);
    const shutOff = counts ? this.#throws.trip(task) : undefined;
    const remedy = during === "await" ? "too late" : undone ? "undone" : "none";
    return { ...faultOf(error, task, source, [shutOff]), remedy };
  }

  /** For an error that has ended a tick or a save. Throws it if it keeps coming with no task to blame. */
  threw(error: unknown, source: Task | undefined): Fault {
    const task = culpritOf(source);
    if (!task) {
      if (this.#throws.trip({ name: NOBODY })) throw error;
      return faultOf(error, task, source, []);
    }
    this.#throws.forget(NOBODY);
    // Whatever it is, a function that costs one rebuild after another must not go on.
    const isRepeat = this.watched.has(task.name) && isOptional(task);
    const counts = isRepeat || (canBeShutOff(task) && !(error instanceof ReportsFullError));
    this.watched.add(task.name);
    return faultOf(error, task, source, [counts ? this.#throws.trip(task) : undefined]);
  }

  /**
   * For code that was cut short. `timed` is the task whose own time was too long. Without one, built-in work may only
   * have been large, so it is shut off for one entity of this world.
   */
  hung(error: Error, timed: Task | undefined, current: Task | undefined): Fault {
    const source = timed ?? current;
    const task = culpritOf(source);
    if (!task) return this.threw(error, source);
    if (!timed)
      return faultOf(error, task, source, [
        isOptional(task) ? this.#throws.trip(task, MAX_FAULTS) : undefined,
      ]);
    // An action goes with its own `run`, and a task that has spoilt some data stands in for the schema.
    const takesTask = timed.kind === "schema" || timed.name.endsWith(task.name);
    const hung = (takesTask ? [task, timed] : [timed]).filter(isOptional);
    const shutOff = hung.map(({ name }) => this.#hangs.trip({ name }, MAX_FAULTS));
    return { ...faultOf(error, task, source, shutOff), everywhere: true };
  }
}

function faultOf(
  error: unknown,
  task: Task | undefined,
  source: Task | undefined,
  skips: (Skip | undefined)[],
): Fault {
  const shutOff = skips.filter((skip) => skip !== undefined);
  return { error, task, source, remedy: "rebuilt", inReplay: false, shutOff, everywhere: false };
}

/** A server cannot do without a schema, or without the room's and an operator's commands. */
const isOptional = (task: Task): boolean =>
  isCommandTask(task) ? task.kind === "atomic" : task.kind !== "schema";

/** A guard goes on serving others, and a backend is trusted. So throwing shuts off only work and players' actions. */
const canBeShutOff = (task: Task): boolean =>
  isCommandTask(task) ? task.command.type === "act" : task.kind === "work";

/** The task that fails for another: a guard for itself, an action or command for all else in it, or the innermost work. */
function culpritOf(source: Task | undefined): Task | undefined {
  let work: Task | undefined;
  for (let task = source; task; task = task.outer) {
    if (task.kind === "atomic") return task;
    if (task.kind === "guard") return work ?? task;
    // Work that has set itself off again fails from its first run on.
    if (task.kind === "work" && task.name === (work ?? task).name) work = task;
  }
  return work;
}

/** The command that a fault refuses, if any does. */
export function refusedBy({ task, remedy }: Fault): CommandTask | undefined {
  if (task && isCommandTask(task)) return task;
  // A guard that the kernel has taken back has given its own answer.
  for (let outer = remedy === "rebuilt" ? task : undefined; outer; outer = outer.outer)
    if (outer.kind === "atomic") return outer as CommandTask;
  return undefined;
}

export function refusalFor(error: unknown): CommandResult {
  if (error instanceof ShutOffError) return SHUT_OFF;
  return error instanceof ReportsFullError
    ? { ok: false, reason: "reports_full", detail: "too many reports wait for the backend" }
    : { ok: false, reason: "plugin_error", detail: LOG_SAYS_WHY };
}
