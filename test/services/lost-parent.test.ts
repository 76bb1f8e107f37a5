import { fork } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { handlesOn, startServer, tempDir } from "../support/server.ts";

const urlOf = (path: string) => JSON.stringify(new URL(`../../${path}`, import.meta.url).href);

const STARTS = {
  serve: `const { url, close } = await serve({ ...options, port: 0 });`,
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

const program = (start: string, order: string, dataDir: string) => `
  import { Server } from ${urlOf("node_modules/@colyseus/core/build/index.mjs")};
  import { mount, serve } from ${urlOf("dist/server/index.js")};

  const options = ${JSON.stringify({ dataDir, map: "open-sea", saveIntervalSeconds: 3600, databaseUrl: "", redisUrl: "", host: "" })};
  ${start}
  // PM2's agent reports by itself about once a second. This makes sure that a report falls within the save.
  const { default: agent } = await import(${urlOf("node_modules/@pm2/io/build/main/index.js")});
  async function reportDuring(closing) {
    setImmediate(() => agent.emit("report", {}));
    await closing;
    agent.emit("report", {});
    process.exit(0);
  }
  ${order}
  process.send({ url });`;

const CASES = Object.keys(STARTS).flatMap((start) => Object.keys(ORDERS).map((order) => [start, order]));

test.each(CASES)(
  "a forked program that uses %s saves its worlds if it loses its parent %s",
  async (start, order) => {
    const dataDir = tempDir();
    const file = join(dataDir, "program.mjs");
    writeFileSync(file, program(STARTS[start], ORDERS[order], dataDir));
    const child = fork(file, { execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
    const exited = once(child, "exit");
    onTestFinished(() => void child.kill("SIGKILL"));
    const url = await new Promise<string>((resolve, reject) => {
      child.on("message", ({ url }) => url && resolve(url));
      exited.then(([code]) => reject(new Error(`The program exited with ${code}`)));
    });
    // The first player starts the saving, so only the last save can hold the second.
    await handlesOn(url).join({ reconnectMs: 0 });
    const { me, token } = await handlesOn(url).join({ reconnectMs: 0 });
    child.send("stop");
    // The agent's exit is only delayed.
    expect(await exited).toEqual([1, null]);

    const again = await (await startServer({ dataDir })).join({ token });
    expect(again.me.id).toBe(me.id);
  },
);
