import { type ChildProcess, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { limitFileSize } from "./disk.ts";
import { waitFor } from "./wait.ts";

/** Debian keeps the server's programs off the PATH. */
const DEBIAN_VERSIONS = "/usr/lib/postgresql";
const SETTINGS = {
  listen_addresses: "127.0.0.1",
  unix_socket_directories: "",
  shared_buffers: "16MB",
  // These two keep it within a small disk.
  max_wal_size: "32MB",
  autovacuum_naptime: "2s",
};

function program(name: string): string {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
  return versions.map((version) => join(DEBIAN_VERSIONS, version, "bin", name)).findLast(existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid?: number; gid?: number } {
  const id = (flag: string) => Number(execFileSync("id", [flag, "postgres"]));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
}

/** A PostgreSQL server of the run's own, which it may kill. */
export class PostgresServer {
  readonly #port: number;
  readonly #as: { cwd: string; uid?: number; gid?: number };
  #child: ChildProcess | undefined;

  constructor(folder: string, port: number) {
    this.#port = port;
    this.#as = { cwd: folder, ...serverUser() };
    mkdirSync(folder);
    chownSync(folder, this.#as.uid ?? -1, this.#as.gid ?? -1);
    const args = ["--auth=trust", "--username=keelson", "--wal-segsize=1", "--no-sync", folder];
    execFileSync(program("initdb"), args, { ...this.#as, stdio: "pipe" });
  }

  url(port = this.#port): string {
    return `postgres://keelson@127.0.0.1:${port}/postgres`;
  }

  async connect(): Promise<pg.Client> {
    const client = new pg.Client({ connectionString: this.url() }).on("error", () => undefined);
    await client.connect();
    return client;
  }

  /** Starts it unless it is running, and waits for it to finish any recovery. */
  async start(): Promise<void> {
    const flags = Object.entries({ ...SETTINGS, port: this.#port }).map(
      ([name, value]) => `--${name}=${value}`,
    );
    await waitFor("PostgreSQL to start", () => {
      if (!this.#running()) {
        this.#child = spawn(program("postgres"), ["-D", this.#as.cwd, ...flags], {
          ...this.#as,
          stdio: "ignore",
        });
      }
      return this.connect().then(
        (client) => client.end().then(() => true),
        () => false,
      );
    });
  }

  limitFileSize(bytes: number | "unlimited"): void {
    // The main process first, so that a child that it starts meanwhile inherits the limit.
    for (const pid of this.#pids().slice(0, 1)) limitFileSize(pid, bytes, this.#as);
    for (const pid of this.#pids().slice(1)) limitFileSize(pid, bytes, this.#as);
  }

  /** The main process, then its children. */
  #pids(): number[] {
    const pid = this.#running()?.pid;
    if (pid === undefined) return [];
    const children = spawnSync("pgrep", ["-P", String(pid)], { encoding: "utf8" }).stdout;
    return [pid, ...children.split("\n").filter(Boolean).map(Number)];
  }

  /** As `kill -9` of all its processes. */
  async kill(): Promise<void> {
    const child = this.#running();
    if (!child) return;
    // Stopped, it can neither start a child nor reap one, so the list stays true.
    child.kill("SIGSTOP");
    for (const pid of this.#pids().reverse()) process.kill(pid, "SIGKILL");
    await once(child, "exit");
  }

  /** Unlike `kill`, this frees its shared memory. */
  async stop(): Promise<void> {
    const child = this.#running();
    if (child?.kill("SIGQUIT")) await once(child, "exit");
  }

  #running(): ChildProcess | undefined {
    return this.#child?.exitCode === null && this.#child.signalCode === null ? this.#child : undefined;
  }
}
