import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { freePort } from "../support/ports.ts";
import { CLI, spawnServer, tempDir, until } from "../support/server.ts";

/** Runs `keelson serve` in two workers, as PM2's cluster mode does. */
async function twoWorkers(ports: number[]) {
  const primary = join(tempDir(), "primary.mjs");
  writeFileSync(
    primary,
    `import cluster from "node:cluster";
    cluster.setupPrimary(${JSON.stringify({ execArgv: CLI.slice(0, -1), exec: CLI.at(-1) })});
    for (const PORT of ${JSON.stringify(ports)}) cluster.fork({ PORT }).on("exit", (code) => console.log("exit " + code));`,
  );
  const server = await spawnServer({}, ["--map", "open-sea"], [primary]);
  const listening = () => server.lines.filter((line) => line.includes("is listening on"));
  return { ...server, listening };
}

test("a second worker on one port is refused, and told what to do", async () => {
  const port = await freePort();
  const server = await twoWorkers([port, port]);
  await until(() => server.lines.includes("exit 1"));
  expect(server.lines.join("\n")).toMatch(
    /^keelson: PORT \d+ .*node:cluster.*its own PORT and PUBLIC_ADDRESS/m,
  );
  expect(server.listening()).toHaveLength(1);
  await server.join();
});

test("workers on ports of their own both serve", async () => {
  const server = await twoWorkers(await Promise.all([freePort(), freePort()]));
  await until(() => server.listening().length === 2);
  for (const line of server.listening())
    expect((await fetch(`${JSON.parse(line).url}/healthz`)).status).toBe(200);
});
