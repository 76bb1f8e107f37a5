import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import type { Answer } from "../database/engine.ts";
import { reasonOf, StoreError } from "../errors.ts";
import { withTimeout } from "../timeout.ts";
import { type ExitGate, forgetGate, openGate } from "./exit-gate.ts";
import type { Reply, Request } from "./worker.ts";

/** Extra time for the first request, since loading the thread's code is slow on a busy machine. */
const START_ALLOWANCE_MS = 15_000;

/** The main thread's end of the worker that runs SQLite. Writes and locks are handled in order. */
export class SqliteThread {
  readonly #name: string;
  readonly #timeoutMs: number;
  readonly #gate = openGate();
  readonly #worker = startWorker(this.#gate);
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  #nextId = 0;
  #overdue = false;
  #ended: string | undefined;

  constructor(name: string, timeoutMs: number) {
    this.#name = name;
    this.#timeoutMs = timeoutMs;
    this.#worker.on("message", (reply: Reply) => this.#receive(reply));
    this.#worker.on("error", (error) => this.#exited(`its thread failed: ${reasonOf(error)}`));
    this.#worker.on("exit", () => this.#exited("it is closed"));
    // A request's timer keeps the process alive; an idle store should not.
    this.#worker.unref();
  }

  async ask(request: Request): Promise<Answer> {
    if (this.#ended) throw this.#failure(this.#ended);
    // Saves must not pile up in memory behind a stuck disk. Requests that release something are still queued.
    if (this.#overdue && (request.do === "query" || request.do === "lock")) {
      throw this.#failure("an earlier request is still unanswered");
    }
    const id = this.#nextId++;
    const replied = new Promise<Reply>((resolve) => this.#waiting.set(id, resolve));
    this.#worker.postMessage({ id, request });
    const timeoutMs = this.#timeoutMs + (request.do === "open" ? START_ALLOWANCE_MS : 0);
    const reply = await withTimeout(timeoutMs, replied).catch((error: unknown) => {
      this.#overdue = this.#waiting.has(id);
      throw this.#failure(reasonOf(error));
    });
    if ("answer" in reply) return reply.answer;
    if (!/^SQLITE_(CORRUPT|NOTADB)/.test(reply.code)) throw this.#failure(reply.message);
    throw new StoreError(
      "corrupt_database",
      `${this.#name} is corrupt (${reply.message}): restore it from a backup, or move it away to start afresh`,
    );
  }

  async close(): Promise<void> {
    // The thread answers by exiting. Every commit is already on disk, so a close that fails loses nothing.
    await this.ask({ do: "close" }).catch(() => undefined);
    this.#end("it is closed");
  }

  #receive(reply: Reply): void {
    this.#waiting.get(reply.id)?.(reply);
    this.#waiting.delete(reply.id);
    if (this.#waiting.size === 0) this.#overdue = false;
  }

  #exited(reason: string): void {
    forgetGate(this.#gate);
    this.#end(reason);
  }

  #end(reason: string): void {
    this.#ended ??= reason;
    for (const id of this.#waiting.keys()) this.#receive({ id, code: "", message: reason });
  }

  #failure(reason: string): StoreError {
    return new StoreError("unavailable", `Cannot use ${this.#name}: ${reason}`);
  }
}

function startWorker(gate: ExitGate): Worker {
  // The host's flags (loaders, --input-type, --eval) are not meant for this thread.
  const execArgv: string[] = [];
  if (!import.meta.url.endsWith(".ts")) {
    return new Worker(new URL("worker.js", import.meta.url), { execArgv, workerData: { gate } });
  }
  // Run from source, a thread does not inherit the TypeScript loader of tsx or vitest.
  const workerData = {
    gate,
    loader: createRequire(import.meta.url).resolve("tsx/cjs"),
    entry: fileURLToPath(new URL("worker.ts", import.meta.url)),
  };
  const boot = `const { loader, entry } = require("node:worker_threads").workerData; require(loader); require(entry);`;
  return new Worker(boot, { eval: true, execArgv, workerData });
}
