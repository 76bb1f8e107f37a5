import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { freePort } from "../support/ports.ts";
import { tempDir, until } from "../support/server.ts";

const listens = (port: number) =>
  new Promise<boolean>((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(Boolean(socket.destroy())));
    socket.on("error", () => resolve(false));
  });

/** Runs a program until the test ends, and waits for it to listen. */
async function run(
  program: string,
  args: string[],
  port: number,
  stop: NodeJS.Signals,
): Promise<ChildProcess> {
  // Debian keeps nginx and PgBouncer where only root's PATH looks.
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn(program, args, { env, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  await once(child, "spawn");
  const exited = once(child, "close");
  onTestFinished(async () => {
    child.kill(stop);
    await exited;
  });
  await until(async () => child.exitCode !== null || (await listens(port)));
  if (child.exitCode !== null) throw new Error(`${program} did not start: ${output}`);
  return child;
}

/** An empty Redis of the test's own, which it may kill or freeze. */
export async function startRedis(given?: number, flags: string[] = []) {
  const port = given ?? (await freePort());
  const args = ["--port", String(port), "--bind", "127.0.0.1", "--save", "", "--dir", tempDir(), ...flags];
  return { port, url: `redis://127.0.0.1:${port}`, child: await run("redis-server", args, port, "SIGKILL") };
}

/** PgBouncer in front of a database, with its default settings. Returns the URL that goes through it. */
export async function startPgBouncer(databaseUrl: string, mode: "session" | "transaction") {
  const url = new URL(databaseUrl);
  const [dir, port] = [tempDir(), await freePort()];
  const password = url.password && `password=${decodeURIComponent(url.password)}`;
  const config = `
[databases]
* = host=${url.hostname} port=${url.port || 5432} user=${url.username} ${password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = ${mode}
`;
  writeFileSync(join(dir, "pgbouncer.ini"), config);
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ["-u", "nobody"] : [];
  chmodSync(dir, 0o755);
  await run("pgbouncer", [...user, join(dir, "pgbouncer.ini")], port, "SIGKILL");
  url.host = `127.0.0.1:${port}`;
  return url.href;
}

/** nginx with deploy/nginx.conf. Only the addresses differ, and where nginx keeps its files. */
export async function startNginx(port: number, servers: string[], onLog = (_text: string) => {}) {
  const dir = tempDir();
  const folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${dir};`,
  );
  const config = readFileSync(new URL("../../deploy/nginx.conf", import.meta.url), "utf8")
    .replace(/keelson-(\d):2567/g, (_, number) => new URL(servers[number - 1]!).host)
    .replace("listen 8080;", `listen 127.0.0.1:${port};`)
    .replace("access_log off;", `access_log off; ${folders.join(" ")}`);
  writeFileSync(join(dir, "nginx.conf"), config);
  const globals = `daemon off; pid ${join(dir, "nginx.pid")};`;
  const child = await run(
    "nginx",
    ["-e", "stderr", "-c", join(dir, "nginx.conf"), "-g", globals],
    port,
    "SIGTERM",
  );
  child.stderr?.on("data", (text) => onLog(String(text)));
  return `http://127.0.0.1:${port}`;
}
