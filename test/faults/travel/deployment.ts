import { execFile } from "node:child_process";
import { EventEmitter } from "node:events";
import { writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { SignJWT } from "jose";
import { freshDatabase, query } from "../../services/postgres.ts";
import { startRedis } from "../../services/programs.ts";
import { outsider } from "../../store/harness.ts";
import { freePort } from "../../support/ports.ts";
import { CLI, handlesOn, ISOLATED, spawnServer, tempDir } from "../../support/server.ts";
import { operate } from "../../support/visitors.ts";
import type { Census } from "./checker.ts";

export const ENGINES = ["sqlite", "postgres"] as const;
export type Engine = (typeof ENGINES)[number];

const JWT_SECRET = "a secret that is long enough for the tests";

const CONFIG = {
  map: "open-sea",
  plugins: [fileURLToPath(new URL("plugin.js", import.meta.url))],
  // No rule of the game may make or destroy anything, or the counts would mean nothing.
  tuning: {
    player: { kit: {} },
    items: { litterSeconds: 0 },
    sinking: { flotsamSeconds: 86_400, stacksPerLoss: 100, shallowStacksPerLoss: 100 },
  },
};

export const tokenOf = (account: string): Promise<string> =>
  new SignJWT({ sub: account, name: account })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1d")
    .sign(new TextEncoder().encode(JWT_SECRET));

/** What the plugin has just done to the entity with a name, in one of the processes. */
export interface Cue {
  what: string;
  name: string;
  process: number;
}

type Server = Awaited<ReturnType<typeof spawnServer>>;

/** The servers of plugin.js, until the test ends: one process on SQLite, or two on PostgreSQL with Redis. */
export class Deployment extends EventEmitter<{ cue: [Cue] }> {
  /** A process keeps its address when it is started again. */
  readonly urls: string[];
  /** Every process that there has been, for its log. */
  readonly started: Server[] = [];
  readonly #running = new Map<number, Server>();
  readonly #env: Record<string, string>;
  readonly #configFile = join(tempDir(), "keelson.json");

  static async start(engine: Engine, settings: Record<string, string> = {}, config = {}) {
    const clustered = engine === "postgres";
    const shared = clustered && { DATABASE_URL: await freshDatabase(), REDIS_URL: (await startRedis()).url };
    const env = { DATA_DIR: tempDir(), JWT_SECRET, JOINS_PER_MINUTE: "0", ...shared, ...settings };
    const ports = await Promise.all(Array.from({ length: clustered ? 2 : 1 }, freePort));
    const deployment = new Deployment(ports, env, config);
    await deployment.revive();
    return deployment;
  }

  private constructor(ports: number[], env: Record<string, string>, config: object) {
    super();
    this.urls = ports.map((port) => `http://127.0.0.1:${port}`);
    this.#env = env;
    writeFileSync(this.#configFile, JSON.stringify({ ...CONFIG, ...config }));
  }

  get processes(): number[] {
    return [...this.urls.keys()];
  }

  /** Starts each process that is not running. */
  async revive(): Promise<void> {
    await Promise.all(this.processes.map((at) => this.#running.has(at) || this.#start(at)));
  }

  signal(processes: number[], signal: NodeJS.Signals): void {
    for (const at of processes) this.#running.get(at)?.child.kill(signal);
  }

  /** Signals the processes at once, and waits for them to exit. Throws if a shutdown is not clean. */
  async end(processes: number[], signal: "SIGKILL" | "SIGTERM"): Promise<void> {
    this.signal(processes, signal);
    const exits = processes.map((at) => this.#running.get(at)?.exited);
    for (const at of processes) this.#running.delete(at);
    const codes = await Promise.all(exits);
    if (signal === "SIGTERM" && codes.some((code) => code !== 0))
      throw new Error(`A shutdown exited with ${codes.join(" and ")}`);
  }

  /** A process that has exited without being told to. */
  get crashed(): Server | undefined {
    return [...this.#running.values()].find(({ child }) => (child.exitCode ?? child.signalCode) !== null);
  }

  /** Runs one of the plugin's commands, and throws unless it succeeds. */
  async command(world: string, name: string, args = {}): Promise<Census> {
    const { body } = await handlesOn(this.urls[0]!).admin("POST", `/${world}/commands/${name}`, args);
    if (!body.result || body.result.refusal)
      throw new Error(`${world} refused ${name}: ${JSON.stringify(body)}`);
    return body.result;
  }

  /** The world to which an account is connected. */
  async worldOf(account: string): Promise<string> {
    const players = (await operate(this.urls[0]!, "GET", "/players")).body;
    return players.find((player) => player.account === `user:${account}` && player.connected)?.world;
  }

  /** Runs `keelson saves`, and returns what it prints. */
  async saves(...args: string[]): Promise<string> {
    const command = [...CLI, "saves", "--config", this.#configFile, ...args];
    const env = { ...process.env, ...ISOLATED, ...this.#env, REDIS_URL: "" };
    return (await promisify(execFile)(process.execPath, command, { env, cwd: tmpdir() })).stdout;
  }

  /** Goes round the servers to their database. This is for doing harm, and never for checking. */
  async sql<Row>(text: string): Promise<Row[]> {
    const { DATABASE_URL, DATA_DIR } = this.#env;
    if (DATABASE_URL) return (await query(DATABASE_URL, text)) as Row[];
    const db = outsider({ dataDir: DATA_DIR! });
    try {
      if (text.startsWith("select")) return db.prepare(text).all() as Row[];
      db.exec(text);
      return [];
    } finally {
      db.close();
    }
  }

  async #start(at: number): Promise<void> {
    const { host, port } = new URL(this.urls[at]!);
    const env = { ...this.#env, PORT: port, PUBLIC_ADDRESS: this.#env.REDIS_URL ? host : "" };
    const server = await spawnServer(env, ["--config", this.#configFile]);
    this.#running.set(at, server);
    this.started.push(server);
    createInterface({ input: server.child.stderr }).on("line", (line) => {
      const [, what, name] = /^cue (\S+) (.*)$/.exec(line) ?? [];
      if (what && name) this.emit("cue", { what, name, process: at });
    });
  }
}
