import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { CLI, until } from "./server.ts";

/** `keelson dev` in a folder, until the test ends. */
export const dev = (folder: string, ...flags: string[]) =>
  start(folder, process.execPath, ...CLI, "dev", "--port", "0", ...flags);

export function start(folder: string, command: string, ...args: string[]) {
  const child = spawn(command, args, { cwd: folder, detached: true });
  const closed = once(child, "close");
  const stop = async (signal: NodeJS.Signals = "SIGTERM") => child.kill(signal) && (await closed)[0];
  onTestFinished(async () => void (await stop()));
  const lines: string[] = [];
  const log: string[] = [];
  createInterface({ input: child.stdout }).on("line", (line) => log.push(line));
  createInterface({ input: child.stderr }).on("line", (line) => lines.push(line));

  /** All that is said up to the outcome of the next load. */
  async function outcome() {
    const end = () => lines.findIndex((line) => /Serving|keeps running|Waiting for a change/.test(line)) + 1;
    return lines.splice(0, await until(end)).join("\n");
  }
  /** Saves as many editors do, by renaming a new file over the old. */
  function save(name: string, text: string) {
    const path = join(folder, name);
    writeFileSync(`${path}~`, text);
    renameSync(`${path}~`, path);
    return outcome();
  }
  const edit = (name: string, from: string | RegExp, to: string) =>
    save(name, readFileSync(join(folder, name), "utf8").replace(from, to));
  return { outcome, edit, save, stop, closed, lines, log, pid: child.pid! };
}
