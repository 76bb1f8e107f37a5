import { readdirSync } from "node:fs";
import { join } from "node:path";
import { type KeelsonOptions, loadWorld, type Report } from "keelson";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { replay } from "../../../server/recording/replay.ts";
import { importSave, rollBack } from "../../../server/store/history/supersede.ts";
import { openStore } from "../../../server/store/index.ts";
import { metric, stockJoin, ticksPass } from "../../support/harness.ts";
import { ADMIN_TOKEN, startServer, tempDir, until } from "../../support/server.ts";
import { Till, till } from "../../support/till.ts";

/** With no routine saves, so that each one is a command's doing. */
async function startTill(options: KeelsonOptions = {}) {
  const reports: Report[] = [];
  const onReport = (report: Report) => void reports.push(report);
  const server = await startServer({ plugins: [till], saveIntervalSeconds: 3600, onReport, ...options });
  const grant = (coins: number, key?: string) => server.command("harbour", "grant", { coins }, { key });
  return { ...server, reports, grant };
}

async function storeIn(dataDir: string) {
  const store = await openStore({ dataDir, log: pino({ level: "silent" }) });
  onTestFinished(() => store.close());
  const newest = async () => store.read("harbour", (await store.saves("harbour"))[0]!.id);
  return {
    store,
    newest,
    savedCoins: async () => loadWorld(await newest(), { plugins: [till] }).resource(Till).coins,
  };
}

const down = () => Promise.reject(new Error("The backend is down"));

test("a command is answered, and its report delivered, only once the database holds it", async () => {
  const dataDir = tempDir();
  const { savedCoins } = await storeIn(dataDir);
  const savedAtReport: number[] = [];
  const server = await startTill({ dataDir, onReport: async () => savedAtReport.push(await savedCoins()) });
  expect(await Promise.all([server.grant(5, "a"), server.grant(5, "a")])).toEqual([5, 5]);
  expect(await savedCoins()).toBe(5);
  await expect.poll(() => savedAtReport).toEqual([5]);
  expect(await server.command("cove", "count")).toEqual(["cove", 0]);
  await until(async () => (await metric(server.url, "keelson_reports_pending")) === 0);
  const counts = ["commands_total", "command_keys", "reports_delivered_total"];
  expect(await Promise.all(counts.map((name) => metric(server.url, `keelson_${name}`)))).toEqual([3, 1, 1]);
});

test("the admin API sends commands, and hands over reports when there is no onReport", async () => {
  const server = await startTill({ onReport: undefined });
  const post = async (path: string, body: unknown, key = "order-1", token = ADMIN_TOKEN) => {
    const headers = { authorization: `Bearer ${token}`, "idempotency-key": key };
    const response = await fetch(`${server.url}/admin/worlds/${path}`, {
      method: "POST",
      headers,
      body: JSON.stringify(body),
    });
    return [response.status, await response.json()];
  };
  const refusal = (status: number, reason: string) => [status, expect.objectContaining({ reason })];
  expect((await post("harbour/commands/grant", { coins: 5 }, "k", "wrong"))[0]).toBe(401);
  expect(await post("typo/commands/grnat", {})).toEqual(refusal(404, "unknown_command"));
  expect(await post("harbour/commands/grant", { coins: "5" })).toEqual(refusal(400, "malformed"));
  expect(await post("harbour/commands/grant", { coins: 5 })).toEqual([200, { result: 5 }]);
  expect(await server.grant(5, "order-1")).toBe(5);
  expect(await post("harbour/commands/grant", { coins: 2 }, "order-2")).toEqual([200, { result: 7 }]);

  expect((await server.admin("GET", "?reports=true")).body).toMatchObject([{ name: "harbour" }]);
  const { body: reports } = await server.admin("GET", "/harbour/reports");
  expect(reports).toMatchObject([
    { world: "harbour", name: "granted", data: { coins: 5 } },
    { data: { coins: 2 } },
  ]);
  for (const delivered of [2, 0])
    expect((await server.admin("DELETE", `/harbour/reports/${reports[1].id}`)).body).toEqual({ delivered });
  await server.command("harbour", "count");
  expect((await server.admin("GET", "?reports=true")).body).toEqual([]);
  expect((await server.admin("GET", "")).body).toHaveLength(1);
  await server.close();
  await expect(server.grant(1)).rejects.toMatchObject({ reason: "unavailable" });
});

test("a command that throws leaves no coins, key or report, shuts out no other, and the recording replays", async () => {
  const record = tempDir();
  const server = await startTill({ record });
  await server.grant(1, "first");
  const jam = () => server.command("harbour", "grant", { coins: 100, fail: true }, { key: "jam" });
  const outcomes = await Promise.allSettled([jam(), server.grant(2), jam(), jam(), jam()]);
  expect(outcomes.map((each) => each.reason?.reason ?? each.value)).toEqual([
    "plugin_error",
    3,
    ...Array(3).fill("plugin_error"),
  ]);
  expect([await server.grant(1, "first"), await server.grant(4, "jam")]).toEqual([1, 7]);
  await expect.poll(() => server.reports.map(({ data }) => data.coins)).toEqual([1, 2, 4]);
  expect(server.logs.map(({ msg }) => msg).join()).toContain(
    'The command "grant" in the plugin "till" threw',
  );
  await server.command("harbour", "count");
  await server.close();
  expect(await replay(join(record, readdirSync(record)[0]!), [till])).toMatchObject({ same: true });
});

test("while the backend hangs the world plays on, refuses what it cannot report, and then loses nothing", async () => {
  let recover = () => {};
  const hang = new Promise<void>((resolve) => (recover = resolve));
  const got: unknown[] = [];
  const onReport = ({ data }: Report) => hang.then(() => got.push(data));
  const server = await startTill({ onReport, tuning: { limits: { reports: 3 } } });
  const game = await server.join();
  const score = (points: number) => game.act("score", { points });
  await server.grant(1, "a");
  for (const points of [2, 3]) expect(await score(points)).toEqual({ ok: true });
  for (let again = 0; again < 4; again++) {
    expect(await score(0)).toEqual({ ok: false, reason: "reports_full" });
    await expect(server.grant(9, "b")).rejects.toMatchObject({ reason: "reports_full" });
  }
  expect([await server.grant(1, "a"), await server.command("harbour", "count")]).toEqual([1, ["harbour", 1]]);
  const series = ["reports_pending", "reports_full_worlds", "undone_ticks_total", "rebuilds_total"];
  expect(await Promise.all(series.map((name) => metric(server.url, `keelson_${name}`)))).toEqual([
    3, 1, 4, 0,
  ]);

  recover();
  await until(() => got.length === 3);
  await ticksPass(game, 4);
  expect(await server.grant(9, "b")).toBe(10);
  // Half of the room is reason enough for a save.
  for (const points of [4, 5]) expect(await score(points)).toEqual({ ok: true });
  await expect
    .poll(() => got.slice(0, 5))
    .toEqual([{ coins: 1 }, { points: 2 }, { points: 3 }, { coins: 9 }, { points: 4 }]);
});

test("reports that a stopped server left are delivered with nobody opening the world, under the same ids", async () => {
  const tried: Report[] = [];
  const first = await startTill({ onReport: (report) => tried.push(report) && down() });
  await first.grant(1);
  await first.grant(2);
  await until(() => tried.length > 1);
  expect(await metric(first.url, "keelson_report_failures_total")).toBeGreaterThan(1);
  await first.close();

  const second = await startTill({ dataDir: first.dataDir });
  await until(() => second.reports.length === 2);
  expect(second.reports.map(({ data }) => data)).toEqual([{ coins: 1 }, { coins: 2 }]);
  expect(tried).toEqual(tried.map(() => second.reports[0]));
  await second.close();
  expect(await (await storeIn(first.dataDir)).store.worldsWithReports()).toEqual([]);
});

test("a rollback takes keys back with their effects, an import brings them along, and neither reuses an id", async () => {
  const first = await startTill();
  const { dataDir } = first;
  const { store, newest } = await storeIn(dataDir);
  await first.grant(1, "a");
  const [early, text] = [(await store.saves("harbour"))[0]!, await newest()];
  await first.grant(2, "b");
  await until(() => first.reports.length === 2);
  await first.close();
  await rollBack(store, "harbour", early.id, () => {});
  await importSave(store, "copy", text, () => {});
  expect((await store.worldsWithReports()).sort()).toEqual(["copy", "harbour"]);

  const second = await startTill({ dataDir });
  expect([await second.grant(1, "a"), await second.grant(20, "b")]).toEqual([1, 21]);
  expect(await second.command("copy", "grant", { coins: 1 }, { key: "a" })).toBe(1);
  await until(() => second.reports.length === 3);
  const [again, fresh] = second.reports.filter(({ world }) => world === "harbour");
  expect(again).toEqual(first.reports[0]);
  expect(second.reports).toContainEqual({ ...again, world: "copy" });
  expect(first.reports.map(({ id }) => id)).not.toContain(fresh!.id);
});

test("the stock SDK is told the interval between patches, and gets only its own private fields", async () => {
  const { url } = await startServer({
    patchRate: 10,
    plugins: [{ name: "own", privateFields: ["inventory"] }],
  });
  const [ana, ben] = [await stockJoin(url), await stockJoin(url)];
  expect(ana.clock.patchInterval()).toBe(100);
  const inventoryOf = (room) => ben.state.entities.get(String(room.state.me))!.texts.get("inventory");
  expect([ana, ben].map(inventoryOf)).toEqual([undefined, expect.stringContaining("oar:1")]);
});

test("a key and arguments mean the same by the admin API as in code", async () => {
  const echo = { name: "echo", commands: [{ name: "echo", run: (_: unknown, args: unknown) => args }] };
  const server = await startTill({ plugins: [echo] });
  const post = async (body: string, key: string) => {
    const headers = { authorization: `Bearer ${ADMIN_TOKEN}`, "idempotency-key": key };
    const url = `${server.url}/admin/worlds/harbour/commands/echo`;
    return (await fetch(url, { method: "POST", headers, body })).json();
  };
  for (const key of ["zoë-1", "注文-1"]) {
    await server.command("harbour", "echo", "first", { key });
    expect(await post("{}", Buffer.from(key).toString("latin1"))).toEqual({ result: "first" });
  }
  // As fetch and Python send it.
  expect(await post("{}", "zoë-1")).toEqual({ result: "first" });
  for (const result of ["text", 5, null]) {
    expect(await post(JSON.stringify(result), `key-${result}`)).toEqual({ result });
    expect((await server.admin("PUT", "/cove", result ?? [])).status).toBe(400);
  }
});
