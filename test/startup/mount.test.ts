import { writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { Room, Server } from "@colyseus/core";
import { Client } from "@colyseus/sdk";
import { type KeelsonOptions, type Mounted, mount, serve } from "keelson";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { matchmake, nextLoss, readiness, worldOn } from "../support/harness.ts";
import { ADMIN_TOKEN, handlesOn, startServer, tempDir } from "../support/server.ts";
import { till } from "../support/till.ts";
import { within } from "../support/window.ts";

class Lobby extends Room {
  override messages = { echo: (_: unknown, text: string) => text };
}

const quiet = { log: pino({ level: "silent" }), databaseUrl: "", redisUrl: "", publicAddress: "" };

/** A developer's own Colyseus app, with a room and a route of its own and the default transport. */
async function ownApp(options: KeelsonOptions = {}) {
  const dataDir = tempDir();
  const server = new Server({
    greet: false,
    gracefullyShutdown: false,
    express: (app) => void app.use(keelson.routes).get("/scores", (_, response) => response.json([])),
  });
  server.define("lobby", Lobby);
  const keelson: Mounted = await mount(server, {
    ...quiet,
    dataDir,
    map: "open-sea",
    adminToken: ADMIN_TOKEN,
    saveIntervalSeconds: 3600,
    ...options,
  });
  await server.listen(0, "127.0.0.1");
  onTestFinished(() => server.gracefullyShutdown(false).then(keelson.close));
  const { port } = server.transport.server!.address() as AddressInfo;
  return { ...handlesOn(`http://127.0.0.1:${port}`), server, keelson, dataDir };
}

test("an app sends commands and takes reports", async () => {
  const reports: unknown[] = [];
  const { keelson } = await ownApp({ plugins: [till], onReport: ({ data }) => reports.push(data) });
  expect(await keelson.command("harbour", "grant", { coins: 5 }, { key: "order-1" })).toBe(5);
  await expect.poll(() => reports).toEqual([{ coins: 5 }]);
});

test("world types and the option routes work in an app", async () => {
  const { url, join } = await ownApp({
    plugins: [till],
    worldTypes: { "dock-*": { maxPlayers: 1 } },
    routes: (app, { command }) =>
      app.get("/grant/:coins", async ({ params }, response) => {
        response.json(await command("dock-1", "grant", { coins: Number(params.coins) }));
      }),
  });
  expect(await (await fetch(`${url}/grant/5`)).json()).toBe(5);
  expect(await (await fetch(`${url}/grant/five`)).json()).toMatchObject({ reason: "malformed" });
  await join({ world: "dock-1" });
  await expect(join({ world: "dock-1" })).rejects.toMatchObject({ code: "world_full" });
});

test("pageDir is served beside the app's own routes, and is checked as serve checks it", async () => {
  const pageDir = tempDir();
  await expect(ownApp({ pageDir })).rejects.toThrow("must be a folder that holds index.html");
  writeFileSync(join(pageDir, "index.html"), "Ahoy");
  const { url } = await ownApp({ pageDir });
  const bodies = ["/", "/index.html", "/scores"].map(async (path) => (await fetch(url + path)).text());
  expect(await Promise.all(bodies)).toEqual(["Ahoy", "Ahoy", "[]"]);
});

test("an option that only the app's own server can act on gets a warning, and no page is served unasked", async () => {
  const warnings: string[] = [];
  const log = pino({ level: "warn" }, { write: (line) => warnings.push(JSON.parse(line).msg) });
  const { url } = await ownApp({ log, port: 0, host: "127.0.0.1", publicAddress: "127.0.0.1:1" });
  expect(warnings.map((warning) => /^mount cannot set (\w+)/.exec(warning)?.[1])).toEqual([
    "port",
    "host",
    "publicAddress",
  ]);
  expect((await fetch(`${url}/index.html`)).status).toBe(404);
});

test("Keelson closes first, and the app's own room plays on", async () => {
  const app = await ownApp();
  const lobby = await new Client(app.url).joinOrCreate("lobby");
  const loss = nextLoss(await app.join({ reconnectMs: 0 }));
  const chair = await worldOn(app).spawn("chair", 5, 5);
  await app.keelson.close();

  expect(await loss).toBe("world_stopped");
  expect(await readiness(app.url)).toEqual({ status: 503, problems: ["the server is shutting down"] });
  await expect(app.join()).rejects.toMatchObject({ code: "unavailable" });
  expect(await lobby.request("echo", "ahoy")).toBe("ahoy");
  expect((await fetch(`${app.url}/scores`)).status).toBe(200);
  await app.server.gracefullyShutdown(false);
  expect(await worldOn(await startServer({ dataDir: app.dataDir })).all("chair")).toEqual([chair]);
});

test("Colyseus shuts down first, and has waited for the saves", async () => {
  const app = await ownApp();
  await app.join({ reconnectMs: 0 });
  await matchmake(app.url);
  const chair = await worldOn(app).spawn("chair", 5, 5);
  // It does not wait for the reserved seat to lapse.
  await within(8000, () => app.server.gracefullyShutdown(false));
  expect(await worldOn(await startServer({ dataDir: app.dataDir })).all("chair")).toEqual([chair]);
  await app.keelson.close();
});

test("joins to worlds are limited, and those to the app's own rooms are not", async () => {
  const { url } = await ownApp({ joinsPerMinute: 1, trustedProxies: ["loopback"] });
  const statuses = [];
  for (const room of ["world", "world", "lobby", "lobby"]) {
    const { status, body } = await matchmake(url, {}, `joinOrCreate/${room}`, {
      "x-forwarded-for": "203.0.113.1",
    });
    if (status === 200 && room === "lobby")
      await (await new Client(url).consumeSeatReservation(body)).leave();
    statuses.push(status);
  }
  expect(statuses).toEqual([200, 429, 200, 200]);
});

test.each([
  [{ maxPlayers: 0 }, "The option maxPlayers must be"],
  [{ map: "atlantis" }, "The option map must be"],
  [{ seed: Number.NaN }, "The option seed must be"],
  [{ authenticate: true }, "The option authenticate must be"],
  [{ tuning: { walking: { speed: -1 } } }, "Bad tuning"],
])("serve refuses %o", async (options, message) => {
  await expect(serve({ ...quiet, port: 0, dataDir: tempDir(), ...(options as object) })).rejects.toThrow(
    message,
  );
});

test("a second server in one process is refused, and the first is unharmed", async () => {
  const first = await startServer();
  await expect(startServer()).rejects.toThrow("already running");
  expect((await first.join()).connection).toBe("connected");
});
