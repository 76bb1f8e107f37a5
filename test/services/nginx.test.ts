import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { matchmake } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { until } from "../support/server.ts";
import { startNginx } from "./programs.ts";

/** A server that echoes each request's path and body, or with `silent` accepts it and says nothing. */
async function upstream(silent: (path: string) => boolean) {
  const paths: string[] = [];
  const server = createServer(async (request, response) => {
    paths.push(request.url!);
    const body = (await request.toArray()).join("");
    if (!silent(request.url!)) response.end(JSON.stringify({ path: request.url, body }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { paths, url: `http://127.0.0.1:${server.address().port}` };
}

const ECHO = { path: "/matchmake/joinOrCreate/world", body: '{"world":"a"}' };

test("a frozen server is never asked for a seat", async () => {
  const [frozen, live] = [await upstream(() => true), await upstream(() => false)];
  const url = await startNginx(await freePort(), [frozen.url, live.url]);
  for (const _ of [1, 2, 3]) expect((await matchmake(url, { world: "a" })).body).toEqual(ECHO);
  expect(new Set(frozen.paths)).toEqual(new Set(["/healthz"]));
});

test("when every server is slow to answer /healthz, one is asked for the seat anyway", async () => {
  const slow = await upstream((path) => path === "/healthz");
  const url = await startNginx(await freePort(), [slow.url, slow.url]);
  expect((await matchmake(url, { world: "a" })).body).toEqual(ECHO);
});

test("a server that is down is logged, and no URL with a token is", async () => {
  const down = `http://127.0.0.1:${await freePort()}`;
  let log = "";
  const url = await startNginx(await freePort(), [down, down], (text) => (log += text));
  for (const path of ["/keelson-1", "/keelson-2", ""])
    expect((await fetch(`${url}${path}/process/room?_authToken=hunter2`)).status).toBe(502);
  await fetch(`${url}/matchmake/joinOrCreate/world`, { method: "POST" });
  await until(() => log.includes("/healthz"));
  expect(log).not.toContain("hunter2");
});
