import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A user's shell has none of this run's npm or vitest settings. */
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) =>
        !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV|DATABASE_URL|REDIS_URL)/i.test(name),
    ),
  ),
  NO_COLOR: "1",
};

export async function run(cwd: string, command: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env: ENV, timeout: 600_000, maxBuffer: 2 ** 26 }))
      .stdout;
  } catch (error) {
    const { message, stdout } = error as Error & { stdout: string };
    throw new Error(`${message}\n${stdout}`);
  }
}

export const scratch = () => mkdtempSync(join(tmpdir(), "keelson-package-"));

/** An empty project with the package installed from `source`. */
export async function install(dir: string, source: string) {
  mkdirSync(dir);
  writeFileSync(
    join(dir, "package.json"),
    JSON.stringify({ name: "my-game", private: true, type: "module" }),
  );
  await run(dir, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return dir;
}

/** A new project that has the packages of an installed one. */
export function sharing(installed: string, dir: string) {
  mkdirSync(dir);
  cpSync(join(installed, "package.json"), join(dir, "package.json"));
  symlinkSync(join(installed, "node_modules"), join(dir, "node_modules"));
  return dir;
}

export const keelson = (project: string) => join(project, "node_modules/.bin/keelson");

export const serveIn = (cwd: string, command: string, ...flags: string[]) =>
  startIn(cwd, command, "serve", "--port", "0", ...flags);

/** Runs a command that starts a server. `stop` signals its whole process group, as a terminal does. */
export async function startIn(cwd: string, command: string, ...args: string[]) {
  const child: ChildProcess = spawn(command, args, { cwd, env: ENV, detached: true });
  const exited = once(child, "close");
  const lines: string[] = [];
  const url = await new Promise<string>((resolve, reject) => {
    for (const input of [child.stdout!, child.stderr!]) {
      createInterface({ input }).on("line", (line) => {
        lines.push(line);
        if (line.includes("is listening on")) resolve(JSON.parse(line).url);
      });
    }
    exited.then(() => reject(new Error(`The server exited: ${lines.join("\n")}`)));
  });
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, "SIGINT");
    return (await exited)[0];
  };
  return { url, lines, stop };
}
