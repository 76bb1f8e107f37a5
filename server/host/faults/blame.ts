import { LOG_SAYS_WHY } from "../../sim/backend-call.ts";
import { type CommandResult, type CommandTask, isCommandTask } from "../../sim/commands.ts";
import { ReportsFullError } from "../../sim/kernel/commands/ledger.ts";
import { NONE } from "../../sim/kernel/entities/entity-set.ts";
import { type Failure, ShutOffError, type Skip, type Task } from "../../sim/kernel/tasks/tasks.ts";
import { Breaker, MAX_FAULTS } from "./breaker.ts";

/** If the queue of reports is fuller than this, an overflow is back-pressure and not the fault of the task that met it. */
const BACK_PRESSURE_SHARE = 0.5;

/** Faults with no task to blame are counted under this name. */
const NOBODY = "code outside any task";

export const SHUT_OFF: CommandResult = {
  ok: false,
  reason: "shut_off",
  detail: "it has hung or kept failing, and is not run for a while",
};

/** An error or a hang that a world has recovered from. */
export interface Fault {
  error: unknown;
  /** The task that is left out, if one is to blame. */
  task: Task | undefined;
  /** The innermost task, which the error came from. */
  source: Task | undefined;
  /** How the task's changes were rolled back. `none` means that it made none, and `too late` that it failed after an `await`. */
  remedy: "none" | "undone" | "rebuilt" | "too late";
  /** Set if the task failed only when its tick was replayed, so that what it first did is lost. */
  inReplay: boolean;
  /** The functions that this fault has shut off, and whether they are shut off in every world. */
  shutOff: Skip[];
  everywhere: boolean;
}

/** Decides what a fault means for the function that caused it. */
export class Blame {
  /** The functions whose failure has cost a rebuild. The kernel now copies what they change, so that it can roll them back. */
  readonly watched = new Set<string>();
  readonly #throws = new Breaker();
  readonly #hangs: Breaker;

  /** `hangs` is shared by the worlds of a process, since a function that hangs holds them all up. */
  constructor(hangs: Breaker) {
    this.#hangs = hangs;
  }

  get shutOff(): readonly Skip[] {
    if (this.#hangs.isIdle && this.#throws.isIdle) return NONE;
    return this.#hangs.shutOff().concat(this.#throws.shutOff());
  }

  /** Judges a task that the kernel has rolled back. `reportsShare` is how full the queue of reports is after that. */
  contained({ error, task, source, undone, during }: Failure, reportsShare: number): Fault {
    const isBackPressure = error instanceof ReportsFullError && reportsShare > BACK_PRESSURE_SHARE;
    const counts =
      during === "tick" && !isBackPressure && !(error instanceof ShutOffError) && canBeShutOff(task);
    const shutOff = counts ? this.#throws.trip(task) : undefined;
    const remedy = during === "await" ? "too late" : undone ? "undone" : "none";
    return { ...faultOf(error, task, source, [shutOff]), remedy };
  }

  /** Judges an error that has ended a tick or a save. Rethrows an error that keeps coming with no task to blame. */
  threw(error: unknown, source: Task | undefined): Fault {
    const task = culpritOf(source);
    if (!task) {
      if (this.#throws.trip({ name: NOBODY })) throw error;
      return faultOf(error, task, source, []);
    }
    this.#throws.forget(NOBODY);
    // A function of any kind is shut off if it costs one rebuild after another.
    const isRepeat = this.watched.has(task.name) && isOptional(task);
    const counts = isRepeat || (canBeShutOff(task) && !(error instanceof ReportsFullError));
    this.watched.add(task.name);
    return faultOf(error, task, source, [counts ? this.#throws.trip(task) : undefined]);
  }

  /**
   * Judges code that the watchdog terminated. `timed` is the task whose own time was too long. Without one, built-in
   * code may only have had a lot to do, so it is shut off for just one entity of this world.
   */
  hung(error: Error, timed: Task | undefined, current: Task | undefined): Fault {
    const source = timed ?? current;
    const task = culpritOf(source);
    if (!task) return this.threw(error, source);
    if (!timed)
      return faultOf(error, task, source, [
        isOptional(task) ? this.#throws.trip(task, MAX_FAULTS) : undefined,
      ]);
    // An action is shut off along with its `run`. A schema cannot be, so the task that gave it the data is.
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

/** Throwing shuts off only work and players' actions. A guard must still serve other requests, and a backend is trusted. */
const canBeShutOff = (task: Task): boolean =>
  isCommandTask(task) ? task.command.type === "act" : task.kind === "work";

/** The task that fails when `source` does: the nearest guard, an action or command around it, or else the innermost work. */
function culpritOf(source: Task | undefined): Task | undefined {
  let work: Task | undefined;
  for (let task = source; task; task = task.outer) {
    if (task.kind === "atomic") return task;
    if (task.kind === "guard") return work ?? task;
    // For recursive work, the outermost run is the one that fails.
    if (task.kind === "work" && task.name === (work ?? task).name) work = task;
  }
  return work;
}

/** The command that a fault refuses, if any does. */
export function refusedBy({ task, remedy }: Fault): CommandTask | undefined {
  if (task && isCommandTask(task)) return task;
  // A guard that the kernel has rolled back has already refused the request.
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
