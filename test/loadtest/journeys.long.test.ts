import { expect, test } from "vitest";
import { FullClient } from "../../loadtest/bots/full-client.ts";
import { LightClient } from "../../loadtest/bots/light-client.ts";
import { planOf } from "../../loadtest/options.ts";
import { reportOf } from "../../loadtest/report/report.ts";
import { formatText } from "../../loadtest/report/text.ts";
import { run } from "../../loadtest/run.ts";
import { voyageStage } from "../../loadtest/voyage/stage.ts";
import { startVoyager } from "../../loadtest/voyage/voyager.ts";
import { demo } from "../../server/demo/index.ts";
import { startServer, until } from "../support/server.ts";
import { metricsFor } from "./support.ts";

const DEMO = { ...demo(() => true), seed: 1 };
const CREW = {
  world: "voyage",
  number: 4,
  startMs: 0,
  bots: [4, 5, 6].map((index) => ({ index, decodes: true })),
};

const playersIn = async (
  { admin }: Awaited<ReturnType<typeof startServer>>,
  world: string,
): Promise<number> => (await admin("GET", `/${world}/entities?prefab=player`)).body.length ?? 0;

test("with no gate, a crew's bots all run the whole library", async () => {
  const metrics = metricsFor((await startServer({ map: "archipelago" })).url);
  await startVoyager(CREW, metrics);
  expect([metrics.connected, metrics.tally.passengers, metrics.tally.failures.size]).toEqual([3, 0, 0]);
});

test("a full world turns both kinds of bot back, which is no failure, and they play on", async () => {
  const [[pattern, sound]] = Object.entries(DEMO.worldTypes!) as [[string, object]];
  const server = await startServer({ ...DEMO, worldTypes: { [pattern]: { ...sound, maxPlayers: 1 } } });
  const metrics = metricsFor(server.url);
  const bots = [
    await FullClient.join(metrics.addMeter(), {}),
    await LightClient.join(metrics.addMeter(), {}),
  ];
  const raft = (await server.admin("POST", "/harbour/entities", { prefab: "boat", x: 40, z: -20 })).body;
  for (const { id } of bots) await server.admin("PATCH", `/harbour/entities/${id}`, { x: raft.x, z: raft.z });
  await server.admin("PATCH", `/harbour/entities/${raft.id}`, { x: 43, z: -41 });

  await until(() => metrics.tally.turnedBack === 2);
  for (const bot of bots)
    expect(await bot.act("release", {})).toEqual({ ok: false, reason: "nothing_to_release" });
  expect([...metrics.tally.failures]).toEqual([]);
});

test("a captain takes two light passengers to the second sea and back, and the report counts the journeys", async () => {
  const server = await startServer(DEMO);
  const plan = planOf({ url: server.url, scene: "voyage", bots: 7, seconds: 280 });
  const stage = voyageStage(plan);
  const stop = new AbortController();
  const crew = { ...stage, parties: stage.parties.filter(({ bots }) => bots.length > 1) };
  const running = run(plan, crew, { signal: stop.signal, progress: () => {} });
  await until(async () => (await playersIn(server, "voyage.frost")) === 3, 120_000);
  await until(async () => (await playersIn(server, "voyage")) === 3, 120_000);
  stop.abort();

  const report = reportOf(await running);
  expect(report).toMatchObject({
    problems: [],
    connectedAtEnd: 3,
    joinMs: { count: 3 },
    journeys: { turnedBack: 0, passengers: 2 },
  });
  expect(report.journeys.arrived).toBeGreaterThanOrEqual(3);
  expect(formatText(report)).toMatch(
    /5 of the bots ran the whole.*arrived in another world \d times.*\nJourney +\d/s,
  );
});
