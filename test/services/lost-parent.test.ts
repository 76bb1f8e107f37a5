import { fork } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { CLI, handlesOn, ISOLATED, startServer, tempDir, until } from "../support/server.ts";

const urlOf = (path: string) => JSON.stringify(new URL(`../../${path}`, import.meta.url).href);

const AGENT = urlOf("node_modules/@pm2/io/build/main/index.js");

const STARTS = {
  serve: `const { url, close } = await serve(options);`,
  // Colyseus's shutdown closes the rooms by itself.
  mount: `const server = new Server({ greet: false });
    server.onShutdown((await mount(server, options)).close);
    await server.listen(0, "127.0.0.1");
    const url = "http://127.0.0.1:" + server.transport.server.address().port;
    const close = () => server.gracefullyShutdown(false);`,
};

/** When the program begins to close, and when it loses its parent. */
const ORDERS = {
  "before it closes": `process.on("disconnect", () => reportDuring(close()));
    process.on("message", () => process.disconnect());`,
  "while it closes": `process.on("message", () => {
      const closing = close();
      process.on("disconnect", () => reportDuring(closing)).disconnect();
    });`,
};

const program = (start: string, order: string) => `
  import { Server } from ${urlOf("node_modules/@colyseus/core/build/index.mjs")};
  import { mount, serve } from ${urlOf("dist/server/index.js")};

  const options = { map: "open-sea" };
  ${start}
  // PM2's agent reports by itself about once a second. This makes sure that a report falls within the save.
  const { default: agent } = await import(${AGENT});
  async function reportDuring(closing) {
    setImmediate(() => agent.emit("report", {}));
    // The program's own messages still fail as Node says, with an error for the callback.
    process.send("hello", (error) => console.log(error.code));
    await closing;
    agent.emit("report", {});
    process.exit(0);
  }
  ${order}
  console.log(JSON.stringify({ url }));`;

/** Forks a server in a folder, and gives it a player that only its last save can hold. */
async function forkServer(folder: string, file: string, args: string[] = []) {
  const env = { ...process.env, ...ISOLATED, PORT: "0", DATA_DIR: folder, SAVE_INTERVAL_SECONDS: "3600" };
  const child = fork(file, args, {
    cwd: folder,
    env,
    execArgv: [],
    stdio: ["ignore", "pipe", "ignore", "ipc"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const lines: string[] = [];
  const output = createInterface({ input: child.stdout! }).on("line", (line) => lines.push(line));
  const exited = Promise.all([once(child, "exit"), once(output, "close")]).then(([[code]]) => code);
  const { url } = JSON.parse(await until(() => lines.find((line) => line.includes('"url"'))));
  // The first player starts the saving.
  await handlesOn(url).join({ reconnectMs: 0 });
  const { me, token } = await handlesOn(url).join({ reconnectMs: 0 });
  const isPlayerSaved = async () =>
    (await (await startServer({ dataDir: folder })).join({ token })).me.id === me.id;
  return { child, lines, exited, isPlayerSaved };
}

const CASES = Object.keys(STARTS).flatMap((start) => Object.keys(ORDERS).map((order) => [start, order]));

test.each(CASES)(
  "a forked program that uses %s saves its worlds if it loses its parent %s",
  async (start, order) => {
    const folder = tempDir();
    const file = join(folder, "program.mjs");
    writeFileSync(file, program(STARTS[start], ORDERS[order]));
    const { child, lines, exited, isPlayerSaved } = await forkServer(folder, file);
    child.send("stop");
    // The agent's exit is only delayed.
    expect([await exited, await isPlayerSaved()]).toEqual([1, true]);
    expect(lines).toContain("ERR_IPC_CHANNEL_CLOSED");
  },
);

test("a forked keelson serve that has PM2's agent saves and stops if it loses its parent", async () => {
  const folder = tempDir();
  writeFileSync(join(folder, "plugin.mjs"), `import ${AGENT};\nexport default { name: "agent" };`);
  writeFileSync(join(folder, "keelson.json"), JSON.stringify({ map: "open-sea", plugins: ["./plugin.mjs"] }));
  const { child, exited, isPlayerSaved } = await forkServer(folder, CLI.at(-1)!, [
    "serve",
    "--config",
    "keelson.json",
  ]);
  child.disconnect();
  await exited;
  expect(await isPlayerSaved()).toBe(true);
});
