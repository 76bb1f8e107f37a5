import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import type { Report } from "../../loadtest/report/report.ts";
import { ADMIN_TOKEN, CLI, startServer, tempDir, until } from "../support/server.ts";

const REGATTA = ["--scene", "regatta", "--warm-up", "1"];

function bots(url: string, flags: string[], token = ADMIN_TOKEN) {
  const child = spawn(
    process.execPath,
    [...CLI, "bots", "--url", url, "--json", "--seconds", "1", ...flags],
    {
      cwd: tempDir(),
      env: { ...process.env, ADMIN_TOKEN: token },
    },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]).then(
    ([stdout, stderr, [code]]) => ({ code, stderr, report: JSON.parse(stdout) as Report }),
  );
  return Object.assign(ended, { child });
}

test("a regatta holds over two worlds and workers, clears what was left, and leaves nothing", async () => {
  const server = await startServer();
  await server.admin("POST", "/regatta/entities", { prefab: "boat", x: 68, z: 66 });
  const page = join(tempDir(), "report.html");
  const flags = [
    "--bots",
    "10",
    "--worlds",
    "2",
    "--workers",
    "2",
    "--sample",
    "3",
    "--lag",
    "40",
    "--html",
    page,
  ];
  const { code, report } = await bots(server.url, [...REGATTA, ...flags]);

  expect(report).toMatchObject({
    problems: [],
    connectedAtEnd: 10,
    joinMs: { count: 10 },
    scene: { held: true },
  });
  expect(code).toBe(0);
  expect(report.workers).toHaveLength(2);
  expect(report.actions.take_wheel).toEqual({ ok: 3, refused: 0 });
  expect(report.perClient.bytesDown).toBeGreaterThan(0);
  expect(readFileSync(page, "utf8")).toContain("<svg");
  for (const world of report.plan.worlds)
    expect((await server.admin("GET", `/${world}/entities`)).body).toEqual([]);
  expect(server.logs.filter(({ level }) => level >= 50)).toEqual([]);
});

test("a regatta leaves alone a world that holds other things", async () => {
  const server = await startServer();
  for (const prefab of ["bench", "chair"])
    await server.admin("POST", "/regatta/entities", { prefab, x: 0, z: 0 });
  const { code, stderr } = await bots(server.url, REGATTA);
  expect([code, stderr]).toEqual([1, expect.stringContaining("holds a bench")]);
  expect((await server.admin("GET", "/regatta/entities")).body).toHaveLength(2);
});

test("a wrong token, and then a server that has stopped, each fail with their cause", async () => {
  const server = await startServer();
  expect(await bots(server.url, REGATTA, "wrong")).toMatchObject({
    code: 1,
    report: { problems: [expect.stringContaining("401")] },
  });
  await server.close();
  expect(await bots(server.url, [])).toMatchObject({
    code: 1,
    report: { problems: [expect.stringMatching(/Nothing answers.*ECONNREFUSED/)] },
  });
});

test("a voyage needs no token and no harbour, and fails on the joins that a full world refuses", async () => {
  const server = await startServer({ maxPlayers: 2 });
  const { code, report } = await bots(server.url, ["--bots", "3"], "");
  expect(code).toBe(1);
  expect(report.connectedAtEnd).toBe(2);
  expect(Object.keys(report.failures)).toEqual(["join_world_full"]);
});

test("Ctrl-C reports what there is, and cleans up", async () => {
  const server = await startServer();
  const masts = async () => (await server.admin("GET", "/regatta/entities?prefab=mast")).body.length;
  const running = bots(server.url, [...REGATTA, "--bots", "4", "--seconds", "600"]);
  await until(masts);
  running.child.kill("SIGINT");

  expect(await running).toMatchObject({ code: 130, report: { interrupted: true, joinMs: { count: 4 } } });
  expect((await server.admin("GET", "/regatta/entities")).body).toEqual([]);
});
