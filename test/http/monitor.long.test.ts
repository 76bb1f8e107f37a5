import { expect, test } from "vitest";
import { ADMIN_TOKEN, startServer } from "../support/server.ts";

test("the monitor finishes an answer that is larger than the socket's buffer", async () => {
  const server = await startServer();
  await server.join();
  const logs = Array.from({ length: 400 }, (_, at) => ({
    prefab: "log",
    x: at % 20,
    z: Math.floor(at / 20),
  }));
  for (let at = 0; at < logs.length; at += 50)
    await Promise.all(logs.slice(at, at + 50).map((log) => server.admin("POST", "/harbour/entities", log)));
  const get = async (path: string) => {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
    const signal = AbortSignal.timeout(15_000);
    return (await fetch(`${server.url}/admin/monitor/${path}`, { headers, signal })).text();
  };

  const [{ roomId }] = JSON.parse(await get("api")).rooms;
  const inspected = await get(`api/room?roomId=${roomId}`);
  expect(inspected.length).toBeGreaterThan(64 * 1024);
  expect(Object.keys(JSON.parse(inspected).state.entities).length).toBeGreaterThan(350);
});
