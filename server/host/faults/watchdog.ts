import { randomUUID } from "node:crypto";
import { url as debuggerUrl } from "node:inspector";
import { MessageChannel, Worker } from "node:worker_threads";
import type { Logger } from "pino";
import { TICK_MS } from "../../../shared/time.ts";
import type { Task } from "../../sim/kernel/tasks/tasks.ts";
import type { Sliced } from "../../sim/slices.ts";
import { runSlice, runSliced } from "../scheduling/slices.ts";
import { Breaker } from "./breaker.ts";
import { type CodeLocation, sourceLine } from "./source-lines.ts";
import { type Spent, Stopwatch } from "./stopwatch.ts";
import { POLL_MS, WATCHDOG_THREAD } from "./watchdog-thread.ts";

/** Code that no task is to blame for gets this many times the timeout, since it may only have a lot to do. */
const UNBLAMED_TIME_FACTOR = 4;

const HEARTBEAT_MS = 500;

/** A lease in a cluster is renewed each second and lasts 6 s, so nothing there may hold up the process for longer than this. */
const MOST_IN_CLUSTER_MS = 3000;

/** Jobs that have run back to back for this long have stalled the process, as a timeout does. */
const STALL_MS = 500;

/** After a stall no job runs for this long, so that overdue timers run before another stall can begin. */
const BREATHER_MS = 100;

export interface Job {
  run(): void;
  /** Called with what `run` threw, or with a `HangError` if it was terminated, which skips its `catch` and `finally`. */
  failed(error: unknown): void;
}

type StackFrame = CodeLocation & { functionName: string };

export class HangError extends Error {
  override readonly name = "HangError";
  readonly #task: Task | undefined;

  constructor(ms: number, stack: StackFrame[], task?: Task) {
    super(`The code ran for ${ms / 1000} s without end${task ? `, in ${task.name}` : ""}`);
    this.#task = task;
    const lines = stack.map(
      (frame) => `    at ${frame.functionName || "<anonymous>"} (${sourceLine(frame)})`,
    );
    this.stack = [`${this.name}: ${this.message}`, ...lines].join("\n");
  }

  /** The task whose own time was too long, if there was one. */
  get task(): Task | undefined {
    return this.#task;
  }
}

/** Runs all work that calls a game's code, and terminates any that hangs, so that the process keeps serving. */
export class Watchdog {
  /** Called when code outside any job hangs, such as a plugin's own timer. That code cannot be terminated. */
  static onStuck: (() => void) | undefined;

  /** The tasks that have hung, in any world. */
  readonly hangs = new Breaker();
  readonly stopwatch = new Stopwatch();
  /** Called for each function that took longer than a tick in one job. */
  onSlow: ((spent: Spent) => void) | undefined;
  /** After a stall, jobs also wait for this. It must not reject. */
  afterStall = (): Promise<unknown> => Promise.resolve();
  /** Called once, before the first job. */
  isClustered = (): boolean => false;
  #limitMs: number;
  /** The limit for work that no task is to blame for. */
  #lastResortMs = 0;
  readonly #log: Logger;
  /** The watchdog's thread reads this. It rises with each job and heartbeat, and is odd during a job. */
  readonly #counter = new Int32Array(new SharedArrayBuffer(4));
  /** Jobs run in a message's callback, since terminating a timer's or a promise's would lose other callbacks with it. */
  readonly #channel = new MessageChannel();
  readonly #hook = `keelson.watchdog.${randomUUID()}`;
  readonly #jobs: Job[] = [];
  #lastSlice: Promise<unknown> = Promise.resolve();
  #closed = false;
  #hang: HangError | undefined;
  #thread: Worker | undefined;
  #breather: NodeJS.Timeout | undefined;
  #heartbeat: NodeJS.Timeout | undefined;

  /** A limit of 0 turns the timeout off. */
  constructor(limitSeconds: number, log: Logger) {
    this.#limitMs = limitSeconds * 1000;
    this.#log = log;
    this.#channel.port1.on("message", () => this.#drain()).unref();
  }

  /** Runs a job soon, after those before it. */
  run(job: Job): void {
    if (this.#closed) return;
    if (this.#limitMs > 0 && !this.#thread) this.#start();
    if (this.#jobs.push(job) > 1) return;
    this.#channel.port1.ref();
    this.#channel.port2.postMessage(0);
  }

  /** Runs a job that has a result. Rejects with what it throws, or with a `HangError`. */
  call<T>(work: () => T): Promise<T> {
    return new Promise((resolve, failed) => {
      if (this.#closed) failed(new Error("The server has shut down"));
      else this.run({ run: () => resolve(work()), failed });
    });
  }

  /** Runs long work as one job for each slice. The slices of all worlds take turns, one to a turn of the event loop. */
  runSliced<T>(work: Sliced<T>): Promise<T> {
    const next = (): Promise<IteratorResult<void, T>> => {
      const slice = this.#lastSlice.then(() => this.call(() => runSlice(work)));
      this.#lastSlice = slice.catch(() => undefined).then(() => new Promise(setImmediate));
      return slice;
    };
    return runSliced({ next });
  }

  /** Tells `onSlow` of the function that has taken most of this job, even if that was less than a tick. */
  blameSlowest(): void {
    const [slowest] = this.stopwatch.spent.sort((a, b) => b.ms - a.ms);
    if (slowest && slowest.ms <= TICK_MS) this.onSlow?.(slowest);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#drain();
    this.#channel.port1.close();
    clearInterval(this.#heartbeat);
    clearTimeout(this.#breather);
    await this.#thread?.terminate();
    Reflect.deleteProperty(globalThis, Symbol.for(this.#hook));
  }

  #start(): void {
    const mostMs = this.isClustered() ? MOST_IN_CLUSTER_MS : Number.POSITIVE_INFINITY;
    this.#limitMs = Math.min(this.#limitMs, mostMs);
    this.#lastResortMs = Math.min(this.#limitMs * UNBLAMED_TIME_FACTOR, mostMs);
    const pollsInJob = Math.ceil(this.#limitMs / POLL_MS);
    const pollsOutside = Math.max(pollsInJob, 2000 / POLL_MS) * UNBLAMED_TIME_FACTOR;
    Reflect.set(globalThis, Symbol.for(this.#hook), this.#interrupted.bind(this));
    const workerData = { shared: this.#counter, hook: this.#hook, pollsInJob, pollsOutside };
    this.#thread = new Worker(WATCHDOG_THREAD, { eval: true, execArgv: [], workerData });
    this.#thread
      .on("error", (err) => this.#log.warn({ err }, "Code that hangs can no longer be stopped"))
      .unref();
    this.#heartbeat = setInterval(() => Atomics.add(this.#counter, 0, 2), HEARTBEAT_MS).unref();
  }

  #drain(): void {
    const hang = this.#hang;
    if (hang) {
      this.#leave()?.failed(hang);
      this.#breathe();
    }
    const stallsAt = performance.now() + STALL_MS;
    for (let job = this.#jobs[0]; job; job = this.#jobs[0]) {
      if (this.#breather && !this.#closed) return;
      this.stopwatch.reset();
      Atomics.add(this.#counter, 0, 1);
      let failure: { error: unknown } | undefined;
      try {
        job.run();
      } catch (error) {
        failure = { error };
      }
      const slow =
        this.stopwatch.totalMs > TICK_MS ? this.stopwatch.spent.filter(({ ms }) => ms > TICK_MS) : [];
      this.#leave();
      for (const spent of slow) this.onSlow?.(spent);
      if (failure) job.failed(failure.error);
      if (performance.now() > stallsAt && !this.#closed) this.#breathe();
    }
    this.#channel.port1.unref();
  }

  #breathe(): void {
    this.#breather = setTimeout(async () => {
      await this.afterStall();
      this.#breather = undefined;
      this.#channel.port2.postMessage(0);
    }, BREATHER_MS);
  }

  #leave(): Job | undefined {
    Atomics.add(this.#counter, 0, 1);
    this.#hang = undefined;
    this.stopwatch.reset();
    return this.#jobs.shift();
  }

  /** The thread calls this while it has the hanging code paused. Returns whether to terminate that code. */
  #interrupted(counter: number, ms: number, stack: StackFrame[]): boolean {
    // The code has moved on since the thread looked, or somebody may be stepping through it.
    if (counter !== Atomics.load(this.#counter, 0) || this.#hang || debuggerUrl()) return false;
    if (counter % 2 === 0) {
      this.#log.fatal({ err: new HangError(ms, stack) }, "The process is stuck outside a tick");
      Watchdog.onStuck?.();
      return false;
    }
    const task = this.stopwatch.culprit(this.#limitMs / 2);
    if (!task && ms < this.#lastResortMs) return false;
    this.#hang = new HangError(ms, stack, task);
    this.#channel.port2.postMessage(0);
    return true;
  }
}
