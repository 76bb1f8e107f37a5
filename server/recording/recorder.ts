import { createWriteStream, mkdirSync, type WriteStream } from "node:fs";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import type { Logger } from "pino";
import type { Simulation, TickRecord } from "../sim/simulation.ts";
import type { Header, TickLine } from "./format.ts";

/** The recording ends if the disk falls this far behind, so that the server does not run out of memory. */
const MAX_BACKLOG_BYTES = 128 * 1024 * 1024;

/** Writes a world as it is now, and from then on its commands and the hash of every tick. */
export class Recorder {
  readonly path: string;
  readonly #file: WriteStream;

  constructor(folder: string, name: string, world: Simulation, log: Pick<Logger, "info" | "error">) {
    mkdirSync(folder, { recursive: true });
    this.path = join(folder, `${name}-${new Date().toISOString().replace(/[:.]/g, "-")}.jsonl`);
    this.#file = createWriteStream(this.path, { flags: "wx" });
    this.#file.on("error", (err) => log.error({ err, file: this.path }, "The recording has stopped"));
    const plugins = world.registry.plugins.map((plugin) => plugin.name);
    this.#write({ recording: 1, world: name, tuning: world.tuning, plugins, save: world.save() });
    log.info({ file: this.path }, "Recording");
  }

  afterTick(world: Simulation, { commands, skips }: TickRecord): void {
    if (!this.#file.writable) return;
    this.#write({
      tick: world.tick,
      hash: world.hash(),
      commands: commands.length > 0 ? commands : undefined,
      skips: skips.length > 0 ? skips : undefined,
    });
  }

  /** Never rejects, since a failure has been logged already. */
  async close(): Promise<void> {
    await finished(this.#file.end()).catch(() => undefined);
  }

  #write(line: Header | TickLine): void {
    if (this.#file.writableLength > MAX_BACKLOG_BYTES)
      this.#file.destroy(new Error("the disk cannot keep up"));
    else this.#file.write(`${JSON.stringify(line)}\n`);
  }
}
