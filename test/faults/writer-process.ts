import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Report, WriterOptions } from "./writer.ts";

const ARGS = [
  "--import",
  new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href,
  fileURLToPath(new URL("writer.ts", import.meta.url)),
];

/** One life of the writer, and what it has said since `forget`. */
export class WriterProcess {
  readonly #child: ChildProcess;
  readonly #closed: Promise<unknown>;
  readonly #worlds: string[];
  readonly #saves = new Map<string, number>();
  #healthy: boolean | undefined;
  #logged = false;

  constructor(options: WriterOptions, hear: (report: Report) => void) {
    const child = spawn(process.execPath, [...ARGS, JSON.stringify(options)], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.#child = child;
    this.#closed = once(child, "close");
    this.#worlds = options.worlds;
    createInterface({ input: child.stdout }).on("line", (line) => {
      const report: Report = JSON.parse(line);
      if (report.is === "saved") this.#saves.set(report.world, (this.#saves.get(report.world) ?? 0) + 1);
      if (report.is === "health") this.#healthy = report.healthy;
      if (report.is === "logged") this.#logged = true;
      hear(report);
    });
  }

  get pid(): number {
    return this.#child.pid!;
  }

  get healthy(): boolean {
    return this.#healthy === true;
  }

  /** Whether it has both logged an error and called itself unhealthy. */
  get loud(): boolean {
    return this.#logged && this.#healthy === false;
  }

  /** Whether every world has been reported saved this many times. */
  hasSaved(times: number): boolean {
    return this.#worlds.every((world) => (this.#saves.get(world) ?? 0) >= times);
  }

  forget(): void {
    this.#saves.clear();
    this.#logged = false;
  }

  /** Makes this world's later saves such as do not load. */
  spoil(world: string): void {
    this.#child.stdin?.write(`${world}\n`);
  }

  /** Resolves once all that it printed has been heard. */
  async end(signal: "SIGKILL" | "SIGTERM"): Promise<void> {
    this.#child.kill(signal);
    await this.#closed;
  }
}
