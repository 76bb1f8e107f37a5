import { createWriteStream, mkdirSync, type WriteStream } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import type { Logger } from "pino";
import type { Command } from "../sim/commands.ts";
import type { Simulation } from "../sim/simulation.ts";
import type { Header, TickLine } from "./format.ts";

/** A disk this far behind ends the recording, and not the server. */
const MAX_BACKLOG_BYTES = 128 * 1024 * 1024;

/** Writes a world as it is now, and from then on its commands and the hash of every tick. */
export class Recorder {
  readonly path: string;
  #world: Simulation;
  readonly #file: WriteStream;
  #commands: Command[] = [];

  constructor(folder: string, name: string, world: Simulation, log: Pick<Logger, "info" | "error">) {
    mkdirSync(folder, { recursive: true });
    this.path = join(folder, `${name}-${new Date().toISOString().replace(/[:.]/g, "-")}.jsonl`);
    this.#world = world;
    this.#file = createWriteStream(this.path, { flags: "wx" });
    this.#file.on("error", (err) => {
      this.#world.onCommand = undefined;
      log.error({ err, file: this.path }, "The recording has stopped");
    });
    const plugins = world.registry.plugins.map((plugin) => plugin.name);
    this.#write({ recording: 1, world: name, tuning: world.tuning, plugins, save: world.save() });
    this.follow(world);
    log.info({ file: this.path }, "Recording");
  }

  /** Carries on from a rebuilt copy of the world, and forgets the tick that was undone. */
  follow(world: Simulation): void {
    this.#world = world;
    this.#commands = [];
    if (this.#file.writable) world.onCommand = (command) => this.#commands.push(command);
  }

  afterTick(): void {
    if (!this.#file.writable) return;
    const commands = this.#commands.length > 0 ? this.#commands : undefined;
    this.#commands = [];
    const skips = this.#world.tasks.skips.length > 0 ? [...this.#world.tasks.skips] : undefined;
    this.#write({ tick: this.#world.tick, hash: this.#world.hash(), commands, skips });
  }

  /** A failure has been logged by then. */
  async close(): Promise<void> {
    await finished(this.#file.end()).catch(() => undefined);
  }

  #write(line: Header | TickLine): void {
    if (this.#file.writableLength > MAX_BACKLOG_BYTES)
      this.#file.destroy(new Error("the disk cannot keep up"));
    else this.#file.write(`${JSON.stringify(line)}\n`);
  }
}
