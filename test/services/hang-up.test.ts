import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { worldOn } from "../support/harness.ts";
import { ADMIN_TOKEN, handlesOn, spawnServer, startServer, tempDir, until } from "../support/server.ts";

const BUILT = fileURLToPath(new URL("../../dist/server/cli/main.js", import.meta.url));

const SLOW_START_MS = 50_000;

/** Runs a command on a terminal of its own, by util-linux's `script`, under a shell that stays to note the exit code. */
function onTerminal(...args: string[]) {
  const cwd = tempDir();
  const read = (name: string) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), "utf8") : "");
  const command = [process.execPath, BUILT, ...args].map((part) => `'${part}'`).join(" ");
  const env = {
    ...process.env,
    SHELL: "/bin/sh",
    DATABASE_URL: "",
    REDIS_URL: "",
    ADMIN_TOKEN,
    SAVE_INTERVAL_SECONDS: "3600",
  };
  const shell = `trap : HUP; echo $$ > group; ${command}; echo $? > code`;
  const terminal = spawn("script", ["--quiet", "--command", shell, "/dev/null"], { cwd, env });
  let shown = "";
  terminal.stdout.on("data", (chunk) => (shown += chunk));
  const signal = (name: string) => process.kill(-Number(read("group")), name);
  onTestFinished(() => {
    terminal.kill("SIGKILL");
    if (read("group") && !read("code")) signal("SIGKILL");
  });
  return {
    cwd,
    read,
    shows: (pattern: RegExp) => until(() => pattern.exec(shown), SLOW_START_MS),
    /** Closes the terminal, passes SIGHUP on as an interactive shell does, and gives the exit code. */
    async close() {
      terminal.kill("SIGKILL");
      await once(terminal, "exit");
      signal("SIGHUP");
      return Number(await until(() => read("code"), SLOW_START_MS));
    },
  };
}

const onLinux = test.runIf(process.platform === "linux");

onLinux.each(["serve", "dev"])(
  "keelson %s saves and exits with 0 when its terminal is closed",
  async (command) => {
    const terminal = onTerminal(command, "--port", "0", "--map", "open-sea");
    const [, url] = await terminal.shows(/listening on (http:[/\d.:]+)\D/);
    const chair = await worldOn(handlesOn(url!)).spawn("chair", 5, 5);
    expect(await terminal.close()).toBe(0);
    expect(await worldOn(await startServer({ dataDir: join(terminal.cwd, "data") })).all("chair")).toEqual([
      chair,
    ]);
  },
);

onLinux("keelson bots writes its report when its terminal is closed", async () => {
  const server = await startServer();
  const terminal = onTerminal(
    "bots",
    "--url",
    server.url,
    "--bots",
    "1",
    "--seconds",
    "600",
    "--html",
    "report.html",
  );
  await until(() => server.logs.some(({ msg }) => msg === "Player joined"), SLOW_START_MS);
  expect(await terminal.close()).toBe(130);
  expect(terminal.read("report.html")).toContain("</html>");
});

test("keelson serve saves and exits with 0 though the reader of its log has gone", async () => {
  const server = await spawnServer({ SAVE_INTERVAL_SECONDS: "3600" }, ["--map", "open-sea"], [BUILT]);
  const chair = await worldOn(server).spawn("chair", 5, 5);
  server.child.stdout.destroy();
  server.child.stderr.destroy();
  server.child.kill("SIGHUP");
  expect(await server.exited).toBe(0);
  expect(await worldOn(await startServer({ dataDir: server.dataDir })).all("chair")).toEqual([chair]);
});
