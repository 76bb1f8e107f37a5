import type { Report } from "keelson";
import { expect, test } from "vitest";
import { metric, overFaultyLine, stockJoin } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";
import { till } from "../../support/till.ts";

test("a call of onReport that never ends is made again, and later reports wait their turn", async () => {
  const calls: Report[] = [];
  const onReport = (report: Report) => (calls.push(report) === 1 ? new Promise(() => {}) : undefined);
  const server = await startServer({ plugins: [till], onReport });
  for (const coins of [1, 2]) await server.command("harbour", "grant", { coins });
  await until(() => calls.length === 3);
  expect(calls.map(({ data }) => data)).toEqual([{ coins: 1 }, { coins: 1 }, { coins: 2 }]);
  expect(calls[1]).toEqual(calls[0]);
  expect(await metric(server.url, "keelson_report_failures_total")).toBe(1);
});

test("a command that hangs is cut short and shut off, and others go on", async () => {
  const spin = () => {
    for (;;);
  };
  const plugins = [till, { name: "spinner", commands: [{ name: "spin", run: spin }] }];
  const server = await startServer({ plugins, maxTickSeconds: 1 });
  for (const reason of ["plugin_error", "shut_off"])
    await expect(server.command("harbour", "spin")).rejects.toMatchObject({ reason });
  expect(await server.command("harbour", "grant", { coins: 1 })).toBe(1);
});

test("a burst of commands shares its saves, and what is beyond the limit is refused and not applied", async () => {
  const server = await startServer({ plugins: [till], onReport() {} });
  await server.command("harbour", "count");
  const burst = Array.from({ length: 1030 }, () => server.command("harbour", "grant", { coins: 1 }));
  const refusals = (await Promise.allSettled(burst)).flatMap((each) => each.reason?.reason ?? []);
  expect(refusals).toEqual(Array(6).fill("queue_full"));
  expect(await server.command("harbour", "count")).toEqual(["harbour", 1024]);
});

test("after the stock SDK's own reconnection, a private field is up to date and still its player's alone", async () => {
  const server = await startServer({ plugins: [{ name: "own", privateFields: ["inventory"] }] });
  const other = await stockJoin(server.url);
  const { url, line } = await overFaultyLine(server);
  const room = await stockJoin(url);
  room.reconnection.minUptime = 0;
  const inventoryOf = (owner) => room.state.entities.get(String(owner.state.me))!.texts.get("inventory");
  const back = new Promise((resolve) => room.onReconnect(resolve));
  line.cut();
  line.restore();
  await back;
  for (const item of ["wood_patch", "oar"]) {
    expect(inventoryOf(room)).toContain(`${item}:`);
    await expect.poll(() => room.request("act", { action: "drop", args: { item } })).toEqual({ ok: true });
    expect(inventoryOf(room)).not.toContain(`${item}:`);
  }
  expect(inventoryOf(other)).toBeUndefined();
});
