import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type KeelsonOptions, serve } from "keelson";
import { type ConnectOptions, connect } from "keelson/client";
import { pino } from "pino";
import { onTestFinished, vi } from "vitest";
import { isBuildFresh } from "../../scripts/build-stamp.mjs";

export const ADMIN_TOKEN = "test-admin-token";

const fromRoot = (path: string) => new URL(`../../${path}`, import.meta.url);

/** Node's arguments for running TypeScript. */
const TSX = ["--import", fromRoot("node_modules/tsx/dist/loader.mjs").href];

/** Node's arguments for running the command line: the build if it is up to date, which starts in half the time. */
export const CLI = isBuildFresh()
  ? [fileURLToPath(fromRoot("dist/server/cli/main.js"))]
  : [...TSX, fileURLToPath(fromRoot("server/cli/main.ts"))];

/** A machine's own database or cluster must never be what a test runs against. */
export const ISOLATED = { DATABASE_URL: "", REDIS_URL: "", PUBLIC_ADDRESS: "", JWT_SECRET: "", HOST: "" };

/** A folder that lasts as long as the test. */
export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), "keelson-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** Waits for a condition, and returns its value. One that makes a request is tried less often, to spare the CPU. */
export const until = <T>(condition: () => T | Promise<T>, timeout = 50_000) =>
  vi.waitUntil(
    () => {
      const result = condition();
      return result instanceof Promise ? result.then((value) => value || pause(40, value)) : result;
    },
    { timeout, interval: 10 },
  );

/** The handles that a test has on a server at `url`. */
export function handlesOn(url: string) {
  return {
    url,
    /** Calls a route under /admin/worlds. */
    async admin(method: string, path: string, body?: unknown) {
      const response = await fetch(`${url}/admin/worlds${path}`, {
        method,
        headers: { authorization: `Bearer ${ADMIN_TOKEN}`, "content-type": "application/json" },
        body: body === undefined ? undefined : JSON.stringify(body),
      });
      return { status: response.status, body: await response.json() };
    },
    /** Connects a client that leaves when the test ends. */
    async join(options?: ConnectOptions) {
      const game = await connect(url, options);
      onTestFinished(() => game.leave());
      return game;
    },
  };
}

/** A server in this process, on `open-sea`, until the test ends. Only one can run at a time. */
export async function startServer(options: KeelsonOptions = {}) {
  for (const [name, value] of Object.entries(ISOLATED)) vi.stubEnv(name, value);
  const logs: { level: number; msg: string }[] = [];
  const log = pino({ level: "info" }, { write: (line) => logs.push(JSON.parse(line)) });
  const dataDir = options.dataDir ?? tempDir();
  const server = await serve({ port: 0, map: "open-sea", adminToken: ADMIN_TOKEN, log, ...options, dataDir });
  onTestFinished(() => server.close());
  return { ...handlesOn(server.url), close: server.close, command: server.command, logs, dataDir };
}

/** `keelson serve` in a process of its own, killed when the test ends. */
export async function spawnServer(
  env: Record<string, string> = {},
  flags = ["--map", "open-sea"],
  cli = CLI,
) {
  const dataDir = env.DATA_DIR ?? tempDir();
  const child = spawn(process.execPath, [...cli, "serve", ...flags], {
    cwd: tmpdir(),
    env: { ...process.env, ...ISOLATED, PORT: "0", ADMIN_TOKEN, ...env, DATA_DIR: dataDir },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "close").then(([code]) => code as number | null);
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exited;
  });
  const lines: string[] = [];
  const url = await new Promise<string>((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        lines.push(line);
        if (line.includes("is listening on")) resolve(JSON.parse(line).url);
      });
    }
    exited.then((code) => reject(new Error(`The server exited with ${code}: ${lines.join("\n")}`)));
  });
  return { ...handlesOn(url), child, exited, lines, dataDir };
}
