import { randomUUID } from "node:crypto";
import { url as debuggerUrl } from "node:inspector";
import { MessageChannel, Worker } from "node:worker_threads";
import type { Logger } from "pino";
import type { Sliced } from "../../sim/slices.ts";
import { Breaker } from "./breaker.ts";
import { POLL_MS, WATCHDOG_THREAD } from "./watchdog-thread.ts";

/** Work that no plugin is to blame for gets this many times as long, since it may only be large. */
const UNBLAMED_TIME_FACTOR = 4;

const HEARTBEAT_MS = 500;

/** How long sliced work runs before the ticks get their turn. */
const SLICE_MS = 10;

export interface Job {
  run(): void;
  /** Called with what `run` threw, or with a `HangError` if it was terminated, which skips its `catch` and `finally`. */
  failed(error: unknown): void;
  /** Whether the running code is a task that the supervisor can skip. */
  isBlamable(): boolean;
}

export class HangError extends Error {
  override readonly name = "HangError";

  constructor(ms: number, stack: string) {
    super(`The code ran for ${ms / 1000} s without end`);
    this.stack = `${this.name}: ${this.message}\n${stack}`;
  }
}

/** Runs the work in which plugins have a part, and cuts short any that hangs, so that the process serves on. */
export class Watchdog {
  /** Hears that the process is stuck in code that is no job, such as a plugin's own timer, and cannot be freed. */
  static onStuck: (() => void) | undefined;

  /** The tasks that have hung, in any world. */
  readonly hangs = new Breaker();
  readonly #limitMs: number;
  readonly #log: Logger;
  /** Moves on with each job and heartbeat, and is odd during a job. */
  readonly #counter = new Int32Array(new SharedArrayBuffer(4));
  /** Jobs run in a message's callback, since terminating a timer's or a promise's would lose other callbacks with it. */
  readonly #channel = new MessageChannel();
  readonly #hook = `keelson.watchdog.${randomUUID()}`;
  readonly #jobs: Job[] = [];
  #lastSlice: Promise<unknown> = Promise.resolve();
  #closed = false;
  #running: Job | undefined;
  #hang: HangError | undefined;
  #thread: Worker | undefined;
  #heartbeat: NodeJS.Timeout | undefined;

  /** With a limit of 0 it cuts nothing short. */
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

  /** Does long work a slice at a time. All such work takes turns, one slice to a turn of the event loop. */
  async runSliced<T>(work: Sliced<T>): Promise<T> {
    for (;;) {
      const slice = this.#lastSlice.then(() => this.#runSlice(work));
      const pause = (): Promise<unknown> => new Promise(setImmediate);
      this.#lastSlice = slice.then(pause, pause);
      const last = await slice;
      if (last.done) return last.value;
    }
  }

  #runSlice<T>(work: Sliced<T>): Promise<IteratorResult<void, T>> {
    return new Promise((resolve, failed) => {
      const run = (): void => {
        const deadline = performance.now() + SLICE_MS;
        let step = work.next();
        while (!step.done && performance.now() < deadline) step = work.next();
        resolve(step);
      };
      if (this.#closed) failed(new Error("The server has shut down"));
      else this.run({ run, failed, isBlamable: () => false });
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#drain();
    this.#channel.port1.close();
    clearInterval(this.#heartbeat);
    await this.#thread?.terminate();
    Reflect.deleteProperty(globalThis, Symbol.for(this.#hook));
  }

  #start(): void {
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
    if (hang) this.#leave()?.failed(hang);
    for (let job = this.#jobs[0]; job; job = this.#jobs[0]) {
      this.#running = job;
      Atomics.add(this.#counter, 0, 1);
      let failure: { error: unknown } | undefined;
      try {
        job.run();
      } catch (error) {
        failure = { error };
      }
      this.#leave();
      if (failure) job.failed(failure.error);
    }
    this.#channel.port1.unref();
  }

  #leave(): Job | undefined {
    Atomics.add(this.#counter, 0, 1);
    this.#running = this.#hang = undefined;
    return this.#jobs.shift();
  }

  /** Runs on top of whatever hangs, while that is paused. Says whether to cut it short. */
  #interrupted(counter: number, ms: number, stack: string): boolean {
    // The code has moved on since the thread looked, or somebody may be stepping through it.
    if (counter !== Atomics.load(this.#counter, 0) || this.#hang || debuggerUrl()) return false;
    const hang = new HangError(ms, stack);
    if (!this.#running) {
      this.#log.fatal({ err: hang }, "The process is stuck outside a tick");
      Watchdog.onStuck?.();
      return false;
    }
    if (!this.#running.isBlamable() && ms < this.#limitMs * UNBLAMED_TIME_FACTOR) return false;
    this.#hang = hang;
    this.#channel.port2.postMessage(0);
    return true;
  }
}
