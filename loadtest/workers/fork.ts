import { type ChildProcess, fork } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

const KEPT_STDERR_CHARS = 2000;
const FROM_SOURCE = import.meta.url.endsWith(".ts");

/** The file of a module, named without its extension, which differs between the source and the build. */
export const moduleFile = (name: string, base: string): string =>
  fileURLToPath(new URL(`${name}.${FROM_SOURCE ? "ts" : "js"}`, base));

export interface Child {
  process: ChildProcess;
  /** Resolves once it has exited, with how it did and the last that it wrote to stderr. */
  ended: Promise<string>;
}

export interface ForkOptions {
  nodeFlags?: string[];
  env?: NodeJS.ProcessEnv;
}

/** Runs a module in a process of its own. Nothing that it prints reaches our own output. */
export function forkModule(file: string, { nodeFlags = [], env }: ForkOptions = {}): Child {
  const loader = FROM_SOURCE
    ? ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href]
    : [];
  const child = fork(file, {
    env,
    execArgv: [...loader, ...nodeFlags],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "pipe", "ipc"],
  });
  let stderr = "";
  child.stderr?.on("data", (chunk: Buffer) => {
    stderr = (stderr + chunk.toString()).slice(-KEPT_STDERR_CHARS);
  });
  const ended = new Promise<string>((resolve) => {
    child.on("close", (code, signal) => resolve(`${signal ?? `exit code ${code}`} ${stderr}`.trim()));
    // Sending to a child that has just exited raises an error, which is ignored because `close` reports the exit.
    child.on("error", (error) => child.pid === undefined && resolve(error.message));
  });
  return { process: child, ended };
}

/** For a forked module: it lives as long as its parent, which also decides what a terminal's signals mean. */
export function followParent(): void {
  for (const signal of ["SIGINT", "SIGHUP"]) process.on(signal, () => undefined);
  process.on("disconnect", () => process.exit());
}
