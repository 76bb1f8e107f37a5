import { type Command, type CommandResult, commandTask } from "../../sim/commands.ts";
import type { Skip, Supervision, Task } from "../../sim/kernel/tasks/tasks.ts";
import type { World } from "../../sim/kernel/world.ts";
import { Checkpoint } from "../../sim/saves/checkpoint.ts";
import { preparingSave } from "../../sim/saves/save.ts";
import { loading, type Simulation, type TickRecord } from "../../sim/simulation.ts";
import { finish, type Sliced } from "../../sim/slices.ts";
import type { Request, Scheduler } from "../scheduling/scheduler.ts";
import { runSlice } from "../scheduling/slices.ts";
import { auditFor } from "./audit.ts";
import { Blame, type Fault, refusalFor, refusedBy, SHUT_OFF } from "./blame.ts";
import type { Breaker } from "./breaker.ts";

/** With no save for this many ticks, a checkpoint is taken anyway, so that a rebuild has little to replay. */
const MAX_JOURNAL_TICKS = 300;

/** Each rebuild leaves something more out, so only a bug could need this many for one tick. */
const MAX_REBUILDS = 100;

/** A tick, with the commands that it has taken from the scheduler and what it leaves out. */
interface Tick {
  requests: (Request & { result?: CommandResult | undefined; isRefused?: boolean })[];
  skips: Skip[];
  /** All of a new world is awake in its first tick, so that one may take several steps. */
  isFirst: boolean;
  rebuilds: number;
  /** Set once there is bad data with no author to look for. */
  audit?: (world: World) => void;
}

type State =
  // `next` is a tick that is waiting to run: the first, or one that failed.
  | { is: "whole"; next?: Tick }
  | { is: "ticking"; tick: Tick; work: Sliced<void> }
  // `tick` is the one to run next, and `replaying` is the earlier one that is running now.
  | { is: "rebuilding"; tick: Tick; work: Sliced<void>; replaying?: { world: Simulation; tick: Tick } };

const WHOLE: State = { is: "whole" };

const newTick = (): Tick => ({ requests: [], skips: [], isFirst: false, rebuilds: 0 });

interface SupervisorOptions {
  scheduler: Scheduler;
  hangs: Breaker;
  /** Told of each fault that the world gets past. With none, `step` throws the error. */
  onFault: ((fault: Fault) => void) | undefined;
  /** The world has been rebuilt as it was after its last whole tick. */
  onRebuilt(world: Simulation): void;
  onTick?(record: TickRecord): void;
}

/**
 * Runs a world's ticks so that no fault leaves one half done. The kernel takes back most failed tasks by itself. For
 * the rest, the last checkpoint and the ticks since rebuild the world, and the tick runs again without the task at fault.
 */
export class Supervisor {
  #world: Simulation;
  #state = WHOLE;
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

  /** Read it only while `isWhole`. */
  get world(): Simulation {
    return this.#world;
  }

  /** False in the middle of a tick or a rebuild. */
  get isWhole(): boolean {
    return this.#state.is === "whole";
  }

  /** When the oldest play that the checkpoint lacks took place, if it lacks any. */
  get unsavedSince(): number | undefined {
    return this.#journal[0]?.at;
  }

  /** Has the next tick run the `opened` hooks. */
  open(): void {
    const next: Tick = { ...newTick(), requests: [{ command: { type: "refresh" } }], isFirst: true };
    this.#state = { is: "whole", next };
  }

  /** Runs a tick, or a slice of a long one or of a rebuild. Says whether a tick ended. Throws if there is no way past an error. */
  step(): boolean {
    if (this.#journal.length >= MAX_JOURNAL_TICKS) this.save();
    return runSlice(this.#finishTick()).done === true;
  }

  /** Call when code was cut short for taking too long. `timed` is the task that did. Throws if there is no way past it. */
  hung(error: Error, timed: Task | undefined): void {
    const { tasks } = this.#world;
    const fault = this.#blame.hung(error, timed, this.#running);
    if (this.isWhole && tasks.isReading && fault.task) {
      // A read for clients is no part of a tick, so the world is sound.
      tasks.reset();
      tasks.skips = this.#blame.shutOff;
      this.#report({ ...fault, remedy: "none" });
    } else this.#rebuildAfter(fault);
  }

  /** Work that makes the next `save` quick, if there is any. Before the `last` one, it also finishes any rebuild. */
  preparingSave(last = false): Sliced<void> | undefined {
    if (last && this.#state.is === "rebuilding") return this.#finishRebuilding();
    const work = this.isWhole ? this.checkpoint.preparing() : undefined;
    return work && this.#whileWhole(work, this.#world);
  }

  /** Moves the checkpoint on, unless the world is not whole. If the world would not load, it is rebuilt instead. */
  save(): void {
    if (!this.isWhole) return;
    try {
      this.checkpoint.update();
      this.#journal = [];
    } catch (error) {
      this.#rebuildAfter(this.#blame.threw(error, this.#running));
    }
  }

  /** Runs an ordinary tick whole, or the next step of longer work. Says whether a tick ended. */
  #advance(): boolean {
    const state = this.#state.is === "whole" ? this.#begin(this.#state.next ?? newTick()) : this.#state;
    try {
      if (state.is === "ticking" && !state.tick.isFirst) finish(state.work);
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

  #begin(tick: Tick): State & { is: "ticking" } {
    const state = { is: "ticking" as const, tick, work: this.#ticking(tick) };
    this.#state = state;
    return state;
  }

  *#ticking(tick: Tick): Sliced<void> {
    const world = this.#world;
    const { scheduler } = this.#options;
    world.tasks.skips = this.#blame.shutOff.concat(tick.skips);
    if (tick.requests.length > 0 || !scheduler.isIdle) {
      world.commands.push(() => {
        // With no `onFault`, a tick that ended before its commands leaves this behind.
        if (this.#state.is === "whole" || this.#state.tick !== tick) return;
        for (const request of tick.requests) this.#apply(request);
        if (scheduler.isIdle) return;
        // What earlier phases have left to do is no sender's cost.
        if (tick.requests.length === 0) world.changes.reconcile();
        scheduler.run(world.tick, (request) => {
          tick.requests.push(request);
          this.#apply(request);
        });
      });
    }
    yield* world.ticking();
  }

  #apply(request: Tick["requests"][number]): void {
    if (request.isRefused) return;
    if (this.#isShutOff(request.command)) Object.assign(request, { isRefused: true, result: SHUT_OFF });
    else {
      const result = this.#world.apply(request.command);
      if (!request.isRefused) request.result = result;
    }
  }

  #isShutOff(command: Command): boolean {
    if (command.type !== "act" && command.type !== "call") return false;
    // A key that is known runs nothing, and must get its first answer.
    if (command.type === "call" && this.#world.ledger.answerTo(command.key ?? "") !== undefined) return false;
    const { name, entity } = commandTask(this.#world, command);
    return this.#blame.shutOff.some((skip) => skip.name === name && (skip.entity ?? entity) === entity);
  }

  /** Commands are answered only now, so that no fault later in their tick can take an answer back. */
  #commit(tick: Tick): void {
    const { skips, failed } = this.#world.tasks;
    tick.skips = [...skips, ...failed];
    this.#state = WHOLE;
    this.#journal.push({ tick, at: performance.now() });
    for (const { answer, result } of tick.requests) answer?.(result ?? refusalFor(undefined));
    this.#options.onTick?.(recordOf(tick));
  }

  /** Refuses the command that a fault belongs to, if any, and tells of the fault. */
  #report(fault: Fault, tick = this.#state.is === "whole" ? undefined : this.#state.tick): void {
    const command = refusedBy(fault)?.command;
    const request = command && tick?.requests.findLast((each) => each.command === command);
    if (request) Object.assign(request, { isRefused: true, result: refusalFor(fault.error) });
    // The backend is answered only once its command is saved, so that answer can still be put right.
    if (fault.inReplay && command?.type === "call") request?.answer?.(refusalFor(fault.error));
    this.#options.onFault?.(fault);
  }

  #rebuildAfter(fault: Fault): void {
    const state = this.#state;
    const tick = state.is === "whole" ? (state.next ?? newTick()) : state.tick;
    const replaying = state.is === "rebuilding" ? state.replaying : undefined;
    const { task, error } = fault;
    this.#report({ ...fault, inReplay: replaying !== undefined }, replaying?.tick ?? tick);
    // A test's world goes on as it is, so that the entities which the test holds stay real.
    if (!this.#options.onFault) this.#commit(tick);
    if (!this.#options.onFault || ++tick.rebuilds > MAX_REBUILDS) throw error;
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
    // This state has been played on, so a `loaded` hook that fails must not keep it shut.
    const world = yield* loading(this.checkpoint.whole().join(""), this.#world, ({ tasks }) =>
      Object.assign(tasks, { supervision: this.#supervision, skips: this.#blame.shutOff }),
    );
    Object.assign(world.tasks, { supervision: undefined, audit: next.audit });
    world.unsaved = new Set();
    for (const { tick } of this.#journal) {
      state.replaying = { world, tick };
      yield* world.replaying(recordOf(tick));
      yield;
    }
    Object.assign(world.tasks, { supervision: this.#supervision, audit: undefined });
    yield* preparingSave(world);
    // Saving now means that no run of rebuilds can keep play from being saved, or has to replay it again.
    this.checkpoint.follow(world);
    this.checkpoint.update();
    this.#journal = [];
    this.#world = world;
    this.#state = { is: "whole", next };
    this.#options.onRebuilt(world);
  }

  *#finishTick(): Sliced<void> {
    while (!this.#advance()) yield;
  }

  *#finishRebuilding(): Sliced<void> {
    for (; this.#state.is === "rebuilding"; yield) this.#advance();
  }

  /** What the work fails on, `save` will. */
  *#whileWhole(work: Sliced<void>, world: Simulation): Sliced<void> {
    try {
      while (this.isWhole && this.#world === world && !work.next().done) yield;
    } catch {
      world.tasks.reset();
    }
  }
}

const recordOf = ({ requests, skips }: Tick): TickRecord => ({
  commands: requests.filter(({ isRefused }) => !isRefused).map(({ command }) => command),
  skips,
});
