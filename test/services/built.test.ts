import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { matchmake, nextLoss, readiness } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { handlesOn, spawnServer } from "../support/server.ts";
import { startNginx } from "./programs.ts";

const BUILT = fileURLToPath(new URL("../../dist/server/cli/main.js", import.meta.url));

test("the built package works behind a reverse proxy on another port, with one setting", async () => {
  expect(existsSync(BUILT), "run npm run build first").toBe(true);
  const server = await spawnServer({ TRUSTED_PROXIES: "loopback", JOINS_PER_MINUTE: "2" }, [], [BUILT]);
  const front = handlesOn(await startNginx(await freePort(), [server.url, server.url]));
  expect((await fetch(`${front.url}/healthz`)).status).toBe(200);
  expect((await readiness(front.url)).status).toBe(200);
  expect(await (await fetch(front.url)).text()).toMatch(/<script/);

  const game = await front.join({ reconnectMs: 0 });
  expect((await front.admin("GET", "")).body).toEqual([{ name: "harbour", live: true, players: 1 }]);
  await matchmake(front.url);
  await expect(front.join()).rejects.toMatchObject({ code: "too_many_joins" });

  const loss = nextLoss(game);
  server.child.kill("SIGTERM");
  expect([await loss, await server.exited]).toEqual(["world_stopped", 0]);
  expect(server.lines.map((line) => JSON.parse(line).level)).toEqual(server.lines.map(() => 30));
});
