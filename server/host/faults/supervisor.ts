import { type Command, type CommandResult, commandTask, isCommandTask } from "../../sim/commands.ts";
import { ReportsFullError } from "../../sim/kernel/ledger.ts";
import type { Skip, Task } from "../../sim/kernel/tasks.ts";
import { Checkpoint } from "../../sim/saves/checkpoint.ts";
import { loading, type Simulation } from "../../sim/simulation.ts";
import { finish, type Sliced } from "../../sim/slices.ts";
import { Breaker, MAX_FAULTS } from "./breaker.ts";

/** With no save for this many ticks, a checkpoint is taken anyway, so that an undo has little to replay. */
const MAX_JOURNAL_TICKS = 300;

/** A tick that still fails after this many undos stops the world. */
const MAX_UNDOS = 24;

/** How long one step may spend on an undo, or on the first tick, before other worlds get their turn. */
const SLICE_MS = 15;

/** The commands that are refused when a tick fails with no task to blame. Refusing a join or a leave would strand a player. */
const EXPENDABLE: readonly Command["type"][] = ["act", "call", "spawn", "update", "remove", "skip_time"];

/** The commands that are left out whole, since half of one could cheat a player. */
const ATOMIC: readonly Command["type"][] = ["act", "call"];

/** Tasks that found no room for a report wait until only this share of it is taken, so that a slow backend causes few undos. */
const RESUME_AT_REPORTS_SHARE = 0.5;

const REFUSALS = {
  plugin_error: { ok: false, reason: "plugin_error", detail: "the server's log says why" },
  shut_off: { ok: false, reason: "shut_off", detail: "it has hung, and is not run for a while" },
  reports_full: { ok: false, reason: "reports_full", detail: "too many reports wait for the backend" },
} as const;

interface QueuedCommand {
  command: Command;
  answer: ((result: CommandResult) => void) | undefined;
  /** Set once it is left out of its tick. */
  refusal?: CommandResult;
  result?: CommandResult;
}

/** All that decides a tick, besides the state before it. */
interface TickInput {
  commands: QueuedCommand[];
  skips: Skip[];
}

export interface Fault {
  error: unknown;
  /** The task that is skipped. `source` is the game code that threw, if that is another task. */
  task: string;
  source: string | undefined;
  entity: number | undefined;
  /** Whether the task will not run again for a while. */
  shutOff: boolean;
  /** Whether it will not run again until the backend has caught up with the reports. */
  heldBack?: boolean;
  /** Whether it had run well before, and failed only when an undo replayed its tick. What it did then is lost. */
  inReplay?: boolean;
  /** False for a field or an offer, which changes nothing and is only left out. */
  undone: boolean;
}

interface SupervisorOptions {
  /** Shared by the worlds of a process, since a task that hangs holds them all up. */
  hangs: Breaker;
  onFault(fault: Fault): void;
  /** The world has been rebuilt as it was after its last whole tick. */
  onRebuilt(world: Simulation): void;
}

/**
 * Runs a world's ticks as transactions. One that throws or hangs is undone: the simulation is deterministic, so the
 * last checkpoint and the commands since rebuild the world, and the tick runs again without the task at fault.
 */
export class Supervisor {
  #world: Simulation;
  readonly #options: SupervisorOptions;
  readonly #throws = new Breaker();
  readonly #failedReads = new Set<string>();
  /** The tasks that are left out until there is room for their reports. */
  readonly #heldBack = new Set<string>();
  readonly #checkpoint: Checkpoint;
  #journal: TickInput[] = [];
  #queue: QueuedCommand[] = [];
  /** The tick in progress, until it has run whole. */
  #current: TickInput | undefined;
  /** What is running now, which during an undo is an earlier tick of another world. */
  #playing: { world: Simulation; input: TickInput } | undefined;
  #rebuild: Sliced<Simulation> | undefined;
  /** Whether the next tick may take several steps, and that tick while it does. */
  #opening = false;
  #paused: Sliced<void> | undefined;
  #undos = 0;
  /** As it was before the tick in progress. */
  #reportsShare = 0;

  constructor(world: Simulation, options: SupervisorOptions) {
    this.#world = world;
    this.#options = options;
    this.#checkpoint = new Checkpoint(world);
  }

  /** The world is half-stepped, and must not be read, while `undoing`. */
  get world(): Simulation {
    return this.#world;
  }

  get undoing(): boolean {
    return this.#current !== undefined;
  }

  /** Whether a task is running, which could be skipped if it hung. */
  get inTask(): boolean {
    return (this.#playing?.world ?? this.#world).tasks.current !== undefined;
  }

  /** Queues a command. It is answered once its tick is whole, so no answer is ever taken back. */
  submit(command: Command, answer?: (result: CommandResult) => void): void {
    this.#queue.push({ command, answer });
  }

  /** Has the next tick run the `opened` hooks. All of a new world is awake in it, so it is sliced, and counts as `undoing` meanwhile. */
  open(): void {
    this.submit({ type: "refresh" });
    this.#opening = true;
  }

  /** Runs a tick, or goes on with an undo. Says whether a tick was finished. Throws if there is no way past an error. */
  step(): boolean {
    if (this.#journal.length >= MAX_JOURNAL_TICKS) this.save();
    this.#current ??= { commands: this.#queue.splice(0), skips: [] };
    const input = this.#current;
    const deadline = performance.now() + SLICE_MS;
    for (let done = false; !done; ) {
      try {
        done = this.#advance(input);
      } catch (error) {
        this.#undo(error, this.#throws, 1);
      }
      if (!done && performance.now() > deadline) return false;
    }
    this.#journal.push(input);
    this.#current = undefined;
    this.#opening = false;
    this.#undos = 0;
    for (const queued of input.commands) {
      const { answer, refusal, result } = queued;
      queued.answer = queued.result = undefined;
      answer?.(refusal ?? (result as CommandResult));
    }
    return true;
  }

  /** Call when code was cut short for taking too long. Says whether that was in a tick, which is then undone. Throws if it cannot be. */
  hung(error: Error): boolean {
    const { current } = this.#world.tasks;
    if (this.undoing) this.#undo(error, this.#options.hangs, MAX_FAULTS);
    else if (current) this.#options.hangs.trip(current.name, MAX_FAULTS);
    return this.undoing;
  }

  /** See `Checkpoint.preparing`. It ends early if a tick fails meanwhile. */
  preparingSave(): Sliced<void> | undefined {
    const work = this.#checkpoint.preparing();
    return work && this.#whileWhole(work, this.#world);
  }

  *#whileWhole(work: Sliced<void>, world: Simulation): Sliced<void> {
    while (!this.undoing && this.#world === world && !work.next().done) yield;
  }

  /** The newest whole state. It is one object, which the next call or tick may move on. */
  save(): Checkpoint {
    if (!this.undoing) {
      this.#checkpoint.update();
      this.#journal = [];
    }
    return this.#checkpoint;
  }

  /** Finishes any undo at once, and drops the tick that failed. Call it before a last save. */
  stop(): void {
    if (this.#rebuild) this.#world = finish(this.#rebuild);
    if (!this.#playing) this.#current = this.#rebuild = undefined;
  }

  /** Does a slice of the rebuilding or, with none left, the tick. */
  #advance(input: TickInput): boolean {
    if (!this.#rebuild) {
      const tick = this.#paused ?? this.#begin(input);
      this.#paused = undefined;
      if (!this.#opening) finish(tick);
      else if (!tick.next().done) this.#paused = tick;
      return !this.#paused;
    }
    const slice = this.#rebuild.next();
    if (slice.done) {
      this.#rebuild = undefined;
      this.#world = slice.value;
      this.#options.onRebuilt(slice.value);
    }
    return false;
  }

  #begin(input: TickInput): Sliced<void> {
    for (const name of this.#throws.shutOff()) this.#leaveOut(input, name, REFUSALS.shut_off);
    for (const name of this.#options.hangs.shutOff()) this.#leaveOut(input, name, REFUSALS.shut_off);
    this.#reportsShare = this.#world.ledger.reportsShare;
    if (this.#heldBack.size > 0 && this.#reportsShare <= RESUME_AT_REPORTS_SHARE) this.#heldBack.clear();
    for (const name of this.#heldBack) this.#leaveOut(input, name, REFUSALS.reports_full);
    return this.#play(this.#world, input);
  }

  #leaveOut(input: TickInput, name: string, refusal: CommandResult): void {
    input.skips.push({ name });
    for (const queued of input.commands) {
      const { command } = queued;
      // A key that is known runs nothing, and must get its first answer.
      if (command.type === "call" && this.#world.ledger.answerTo(command.key ?? "") !== undefined) continue;
      if (ATOMIC.includes(command.type) && commandTask(this.#world, command).name === name)
        queued.refusal ??= refusal;
    }
  }

  *#play(world: Simulation, input: TickInput): Sliced<void> {
    this.#playing = { world, input };
    world.tasks.skips = input.skips;
    world.tasks.onReadError = undefined;
    for (const queued of input.commands) {
      if (!queued.refusal)
        world.submit(queued.command, queued.answer && ((result) => (queued.result = result)));
    }
    yield* world.ticking();
    world.tasks.onReadError = this.#readFailed;
    this.#playing = undefined;
  }

  /** A field or an offer that throws does so for each entity in view and in each patch, so it is reported once. */
  readonly #readFailed = (error: unknown, { name, entity }: Task): void => {
    if (this.#failedReads.has(name)) return;
    this.#failedReads.add(name);
    this.#options.onFault({ error, task: name, source: undefined, entity, shutOff: false, undone: false });
  };

  *#replay(): Sliced<Simulation> {
    const world = yield* loading(this.#checkpoint.whole().join(""), this.#world);
    for (const input of this.#journal) {
      yield* this.#play(world, input);
      yield;
    }
    this.#checkpoint.follow(world);
    return world;
  }

  #undo(error: unknown, breaker: Breaker, weight: number): void {
    const playing = this.#playing;
    if (!playing || ++this.#undos > MAX_UNDOS) throw error;
    const { world, input } = playing;
    const source = world.tasks.current;
    const task = culprit(source);
    const commands = input.commands.filter(({ command, refusal }) =>
      task ? isCommandTask(task) && task.command === command : !refusal && EXPENDABLE.includes(command.type),
    );
    if (!task && commands.length === 0) throw error;

    const lacksRoom = error instanceof ReportsFullError;
    for (const queued of commands) queued.refusal = lacksRoom ? REFUSALS.reports_full : REFUSALS.plugin_error;
    // One that overfills a world with few reports waiting has only itself to blame.
    const heldBack = task !== undefined && lacksRoom && this.#reportsShare > RESUME_AT_REPORTS_SHARE;
    if (heldBack) this.#heldBack.add(task.name);
    if (task && !isCommandTask(task)) {
      input.skips.push({ name: task.name, entity: task.entity });
      // Only code that is not deterministic fails in a replay, and it would in each tick of it.
      if (input !== this.#current) for (const each of this.#journal) each.skips.push({ name: task.name });
    }
    // A backend is trusted, so one of its orders that throws does not shut the others out. One that hangs does.
    const counted = breaker === this.#throws ? ["act"] : ATOMIC;
    const counts = task && !heldBack && (!isCommandTask(task) || counted.includes(task.command.type));
    this.#options.onFault({
      error,
      task: task?.name ?? "the commands of one tick",
      source: source === task ? undefined : source?.name,
      entity: task?.entity,
      shutOff: counts ? breaker.trip(task.name, weight) : false,
      heldBack,
      inReplay: input !== this.#current,
      undone: true,
    });
    this.#playing = undefined;
    this.#rebuild = this.#replay();
  }
}

/** The task to leave out: an atomic command, or else only the innermost. */
function culprit(innermost: Task | undefined): Task | undefined {
  for (let task = innermost; task; task = task.outer)
    if (isCommandTask(task) && ATOMIC.includes(task.command.type)) return task;
  return innermost?.isPart ? culprit(innermost.outer) : innermost;
}
