import { type Command, type CommandResult, commandTask } from "../../sim/commands.ts";
import { SAVED } from "../../sim/kernel/changes/record.ts";
import type { Skip, Supervision, Task } from "../../sim/kernel/tasks/tasks.ts";
import type { World } from "../../sim/kernel/world.ts";
import { Checkpoint } from "../../sim/saves/checkpoint.ts";
import { preparingSave } from "../../sim/saves/save.ts";
import { loading, type Simulation, type TickRecord } from "../../sim/simulation.ts";
import type { Sliced } from "../../sim/slices.ts";
import type { Request, Scheduler } from "../scheduling/scheduler.ts";
import { runSlice } from "../scheduling/slices.ts";
import { auditFor } from "./audit.ts";
import { Blame, type Fault, refusalFor, refusedBy, SHUT_OFF } from "./blame.ts";
import type { Breaker } from "./breaker.ts";

/** With no save for this many ticks, a checkpoint is taken anyway, so that a rebuild has little to replay. */
const MAX_JOURNAL_TICKS = 300;

/** Each rebuild leaves out one more task, so only a bug could need this many rebuilds for one tick. */
const MAX_REBUILDS = 100;

/** A tick, with the commands that it has taken from the scheduler and the tasks that it leaves out. */
interface Tick {
  /** A request with a `refusal` gets that answer, and is not applied when the tick runs again. */
  requests: (Request & { result?: CommandResult; refusal?: CommandResult })[];
  skips: Skip[];
  /** Every entity is awake in a world's first tick, so that tick may take several slices. */
  isFirst: boolean;
  rebuilds: number;
  /** Set if bad data was found with no task to blame. The replay then runs this check after each task. */
  audit?: (world: World) => void;
}

type State =
  // `tick` is set if a particular tick must run next: the world's first, or one that failed.
  | { is: "idle"; tick?: Tick }
  // Only a first tick has `work`, which can pause.
  | { is: "ticking"; tick: Tick; work: Sliced<void> | undefined }
  // `tick` runs after the rebuild, and `replaying` is the earlier tick that is being replayed now.
  | { is: "rebuilding"; tick: Tick; work: Sliced<void>; replaying?: { world: Simulation; tick: Tick } };

const IDLE: State = { is: "idle" };

const newTick = (): Tick => ({ requests: [], skips: [], isFirst: false, rebuilds: 0 });

interface SupervisorOptions {
  scheduler: Scheduler;
  hangs: Breaker;
  /** Called for each fault that the world recovers from. With none, nothing is rolled back and `step` throws the error. */
  onFault: ((fault: Fault) => void) | undefined;
  /** Called with the copy that replaces the world, as it was after its last complete tick. */
  onRebuilt(world: Simulation): void;
  onTick?(record: TickRecord): void;
}

/**
 * Runs a world's ticks so that no fault leaves a tick half done. The kernel rolls back most failed tasks by itself. For the
 * rest, this rebuilds the world from the last checkpoint and the ticks since, and runs the tick again without the failed task.
 */
export class Supervisor {
  #world: Simulation;
  #state = IDLE;
  readonly #options: SupervisorOptions;
  readonly #blame: Blame;
  readonly #supervision: Supervision | undefined;
  readonly checkpoint: Checkpoint;
  /** The ticks since the checkpoint, each with the `performance.now()` at which it ended. */
  #journal: { tick: Tick; at: number }[] = [];

  constructor(world: Simulation, options: SupervisorOptions) {
    this.#world = world;
    this.#options = options;
    this.#blame = new Blame(options.hangs);
    this.checkpoint = new Checkpoint(world);
    this.#supervision = world.tasks.supervision = options.onFault && {
      watched: this.#blame.watched,
      onFailure: (failure) => this.#report(this.#blame.contained(failure, this.#world.ledger.reportsShare)),
    };
  }

  /** The world's state is consistent only while `isBetweenTicks`. */
  get world(): Simulation {
    return this.#world;
  }

  /** False in the middle of a tick or a rebuild. */
  get isBetweenTicks(): boolean {
    return this.#state.is === "idle";
  }

  /** When the first tick since the checkpoint ended, if there has been one. */
  get unsavedSince(): number | undefined {
    return this.#journal[0]?.at;
  }

  /** Makes the next tick run the `opened` hooks. */
  open(): void {
    const tick: Tick = {
      ...newTick(),
      requests: [{ command: { type: "refresh" } }],
      isFirst: true,
    };
    this.#state = { is: "idle", tick };
  }

  /** Runs a tick, or one slice of a first tick or a rebuild. Returns whether a tick ended. Throws if it cannot recover from an error. */
  step(takesCommands = true): boolean {
    if (this.#journal.length >= MAX_JOURNAL_TICKS) this.save();
    if (this.#state === IDLE && this.#advance(takesCommands)) return true;
    return runSlice(this.#finishTick()).done === true;
  }

  /** Recovers from code that the watchdog terminated, or throws if it cannot. `timed` is the task that took too long. */
  hung(error: Error, timed: Task | undefined): void {
    const { tasks } = this.#world;
    const fault = this.#blame.hung(error, timed, this.#running);
    if (this.isBetweenTicks && tasks.isReading && fault.task) {
      // The code was only reading for clients, so the world is intact.
      tasks.reset();
      tasks.skips = this.#blame.shutOff;
      this.#report({ ...fault, remedy: "none" });
    } else this.#rebuildAfter(fault);
  }

  /** Returns any work that makes the next `save` quick. Before the `last` save, that work finishes a rebuild in progress. */
  preparingSave(last = false): Sliced<void> | undefined {
    if (last && this.#state.is === "rebuilding") return this.#finishRebuilding();
    const work = this.isBetweenTicks ? this.checkpoint.preparing() : undefined;
    return work && this.#whileBetweenTicks(work, this.#world);
  }

  /** Updates the checkpoint, if the world is between ticks. A world whose save would not load is rebuilt instead. */
  save(): void {
    if (!this.isBetweenTicks) return;
    try {
      this.checkpoint.update();
      this.#journal = [];
    } catch (error) {
      this.#rebuildAfter(this.#blame.threw(error, this.#running));
    }
  }

  /** Runs an ordinary tick whole, or the next step of longer work. Returns whether a tick ended. */
  #advance(takesCommands = true): boolean {
    const state =
      this.#state.is === "idle" ? this.#begin(this.#state.tick ?? newTick(), takesCommands) : this.#state;
    this.#state = state;
    try {
      if (!state.work) this.#world.step();
      else if (!state.work.next().done || state.is === "rebuilding") return false;
    } catch (error) {
      this.#rebuildAfter(this.#blame.threw(error, this.#running));
      return false;
    }
    this.#commit(state.tick);
    return true;
  }

  get #running(): Task | undefined {
    const state = this.#state;
    return (state.is === "rebuilding" ? state.replaying?.world : this.#world)?.tasks.current;
  }

  #begin(tick: Tick, takesCommands: boolean): State & { is: "ticking" } {
    const world = this.#world;
    const { shutOff } = this.#blame;
    world.tasks.skips = tick.skips.length > 0 ? shutOff.concat(tick.skips) : shutOff;
    if (tick.requests.length > 0 || (takesCommands && !this.#options.scheduler.isIdle))
      world.commands.push(() => this.#applyCommands(tick));
    return { is: "ticking", tick, work: tick.isFirst ? world.ticking() : undefined };
  }

  #applyCommands(tick: Tick): void {
    const { scheduler } = this.#options;
    // A tick that threw before its command phase has left its call in the world's queue.
    if (this.#state.tick !== tick) return;
    for (const request of tick.requests) this.#apply(request);
    if (scheduler.isIdle) return;
    // Hooks left over from earlier phases run now, so that their time is not charged to a sender.
    if (tick.requests.length === 0) this.#world.changedHooks.runDue();
    scheduler.run(this.#world.tick, (request) => {
      tick.requests.push(request);
      this.#apply(request);
    });
  }

  #apply(request: Tick["requests"][number]): void {
    if (request.refusal) return;
    if (this.#isShutOff(request.command)) request.refusal = SHUT_OFF;
    else request.result = this.#world.apply(request.command);
  }

  #isShutOff(command: Command): boolean {
    if (command.type !== "act" && command.type !== "call") return false;
    const { shutOff } = this.#blame;
    if (shutOff.length === 0) return false;
    // A command that repeats a key runs no code, and must get the same answer as before.
    if (command.type === "call" && this.#world.ledger.answerTo(command.key ?? "") !== undefined) return false;
    const { name, entity } = commandTask(this.#world, command);
    return shutOff.some((skip) => skip.name === name && (skip.entity ?? entity) === entity);
  }

  /** Commands are answered only now, so that no later fault in their tick can make an answer wrong. */
  #commit(tick: Tick): void {
    const { skips, failed } = this.#world.tasks;
    if (skips.length + failed.length > 0) tick.skips = [...skips, ...failed];
    this.#state = IDLE;
    this.#journal.push({ tick, at: performance.now() });
    for (const { answer, refusal, result } of tick.requests)
      answer?.(refusal ?? result ?? refusalFor(undefined));
    this.#options.onTick?.(recordOf(tick));
  }

  /** Refuses the command that a fault belongs to, if any, and reports the fault. */
  #report(fault: Fault, tick = this.isBetweenTicks ? undefined : this.#state.tick): void {
    const command = refusedBy(fault)?.command;
    const request = command && tick?.requests.findLast((each) => each.command === command);
    if (request) request.refusal = refusalFor(fault.error);
    // The backend gets its answer only once the command is saved, so that answer can still be corrected.
    if (fault.inReplay && command?.type === "call") request?.answer?.(refusalFor(fault.error));
    this.#options.onFault?.(fault);
  }

  #rebuildAfter(fault: Fault): void {
    const state = this.#state;
    const tick = state.tick ?? newTick();
    const replaying = state.is === "rebuilding" ? state.replaying : undefined;
    const { task, error } = fault;
    this.#report({ ...fault, inReplay: replaying !== undefined }, replaying?.tick ?? tick);
    // A test's world is not replaced by a copy, so that the entities which the test holds stay valid.
    if (!this.#supervision) {
      this.#commit(tick);
      throw error;
    }
    if (++tick.rebuilds > MAX_REBUILDS) throw error;
    // A function that fails in one tick of a replay would most likely fail in the next too.
    if (task && replaying) for (const each of this.#journal) each.tick.skips.push({ name: task.name });
    else if (task) tick.skips.push({ name: task.name, entity: task.entity });
    const spoilt = task ? undefined : (replaying?.world ?? this.#world);
    this.#state = { is: "rebuilding", tick, work: this.#rebuilding(tick, spoilt) };
  }

  /** `spoilt` is a world that has failed with no task to blame. */
  *#rebuilding(next: Tick, spoilt: World | undefined): Sliced<void> {
    if (spoilt) next.audit = auditFor(spoilt);
    const state = this.#state as State & { is: "rebuilding" };
    // The world was already running, so a `loaded` hook that fails now must not stop the rebuild.
    const world = yield* loading(this.checkpoint.whole().join(""), this.#world, ({ tasks }) =>
      Object.assign(tasks, { supervision: this.#supervision, skips: this.#blame.shutOff }),
    );
    Object.assign(world.tasks, { supervision: undefined, audit: next.audit });
    world.changes.start("forSaves", SAVED);
    for (const { tick } of this.#journal) {
      state.replaying = { world, tick };
      yield* world.replaying(recordOf(tick));
      yield;
    }
    Object.assign(world.tasks, { supervision: this.#supervision, audit: undefined });
    yield* preparingSave(world);
    // A checkpoint here lets play be saved between repeated rebuilds, and spares the next one this replay.
    this.checkpoint.follow(world);
    this.#journal = [];
    this.#world = world;
    this.#state = { is: "idle", tick: next };
    this.#options.onRebuilt(world);
  }

  *#finishTick(): Sliced<void> {
    while (!this.#advance()) yield;
  }

  *#finishRebuilding(): Sliced<void> {
    for (; this.#state.is === "rebuilding"; yield) this.#advance();
  }

  /** Ignores an error, since `save` will meet the same one and handle it. */
  *#whileBetweenTicks(work: Sliced<void>, world: Simulation): Sliced<void> {
    try {
      while (this.isBetweenTicks && this.#world === world && !work.next().done) yield;
    } catch {
      world.tasks.reset();
    }
  }
}

const recordOf = ({ requests, skips }: Tick): TickRecord => ({
  commands: requests.filter(({ refusal }) => !refusal).map(({ command }) => command),
  skips,
});
