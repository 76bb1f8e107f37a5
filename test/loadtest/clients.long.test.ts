import { expect, onTestFinished, test, vi } from "vitest";
import { FullClient } from "../../loadtest/bots/full-client.ts";
import { LightClient } from "../../loadtest/bots/light-client.ts";
import { RawConnection } from "../../loadtest/bots/raw-connection.ts";
import { seeded } from "../../loadtest/random.ts";
import { bathe, sit } from "../../loadtest/voyage/chores.ts";
import { Sailor } from "../../loadtest/voyage/sailor.ts";
import { cruise, steer, workAnchor } from "../../loadtest/voyage/seamanship.ts";
import { Host } from "../../server/host/host.ts";
import { distance } from "../../shared/geometry.ts";
import { startServer, until } from "../support/server.ts";
import { metricsFor } from "./support.ts";

test("a light bot walks, acts and counts its patches, and notices when it is removed", async () => {
  const server = await startServer();
  const metrics = metricsFor(server.url);
  const observer = await server.join();
  const bot = await LightClient.join(metrics.addMeter(), { name: "light" });
  const player = await until(() => observer.entities.get(bot.id));
  expect(player.fields.name).toBe("light");

  bot.move(1, 0);
  // Further than one input lasts, so the direction must have been sent again.
  const from = player.position.x;
  await until(() => player.position.x > from + 13.5);
  expect(await bot.act("release", {})).toEqual({ ok: false, reason: "nothing_to_release" });
  await server.admin("DELETE", `/harbour/entities/${bot.id}`);
  await until(() => !bot.present);

  const tally = metrics.take();
  expect(tally.patchGapMs.count).toBe(tally.patches - 1);
  expect(tally.bytesDown).toBeGreaterThan(10 * tally.patches);
  expect([...tally.failures]).toEqual([["removed", 1]]);
});

test("a light bot joins as the library does, and reads the tick of patches with either header", async () => {
  const server = await startServer({ map: "open-sea" });
  const connect = vi.spyOn(Host.prototype, "connect");
  const join = vi.spyOn(RawConnection, "join");
  onTestFinished(() => void vi.restoreAllMocks());
  const { game } = await FullClient.join(metricsFor(server.url).addMeter(), {});
  const ticks = new Set<number>();
  game.on("patch", (tick) => ticks.add(tick));
  const bot = await LightClient.join(metricsFor(server.url).addMeter(), {});
  const [library, light] = connect.mock.calls.map(([, , , wants]) => wants);
  expect(light).toEqual(library);
  expect(light).toEqual({
    portableSchema: false,
    steadyMotion: true,
    adaptivePatchRate: true,
    packedTerrain: true,
    textEdits: true,
  });

  // While it walks both are sent every patch. Only those that confirm its inputs have the longer header.
  const socket = await join.mock.results[0]!.value;
  bot.move(0.2, 0);
  await until(() => game.entities.get(bot.id)?.hasTag("walking"));
  const from = game.tick;
  const read = new Set<number>();
  await until(() => socket.tick > from && read.add(socket.tick) && socket.tick > from + 60);
  await until(() => game.tick >= from + 120 || [...read].every((tick) => ticks.has(tick)));
  expect([...read].filter((tick) => !ticks.has(tick))).toEqual([]);
});

test("sailors board, steer, sit, bathe and work the anchor in the harbour", async () => {
  const metrics = metricsFor((await startServer({ map: "archipelago" })).url);
  const errands = { steer, raise_anchor: workAnchor, sit, bathe };
  await Promise.all(
    Object.entries(errands).map(async ([action, errand], index) => {
      const client = await FullClient.join(metrics.addMeter(), {});
      const sailor = new Sailor(client, seeded(1, index));
      for (let tries = 0; tries < 3 && !metrics.tally.done.has(action); tries++) await errand(sailor);
    }),
  );
  expect([...metrics.tally.done.keys()]).toEqual(expect.arrayContaining(Object.keys(errands)));
  expect(metrics.tally.failures.size).toBe(0);
});

test.each([
  ["galleon", ["take_wheel", "steer", "open_sail"]],
  ["plank_raft", ["row"]],
])("a sailor boards the harbour's %s and takes it out", async (prefab, actions) => {
  const metrics = metricsFor((await startServer({ map: "archipelago" })).url);
  const client = await FullClient.join(metrics.addMeter(), {});
  const sailor = new Sailor(client, seeded(1, 0));
  const vessel = [...client.game.entities.values()].find((entity) => entity.prefab === prefab)!;
  const berth = vessel.position;
  const isOut = () =>
    actions.every((action) => metrics.tally.done.has(action)) && distance(vessel.position, berth) > 1;
  for (let tries = 0; tries < 3 && !isOut(); tries++) await cruise(sailor, (each) => each === vessel);
  expect([...metrics.tally.done.keys()]).toEqual(expect.arrayContaining(actions));
  expect(sailor.me.platform).toBe(vessel);
  expect(distance(vessel.position, berth)).toBeGreaterThan(1);
  expect(metrics.tally.failures.size).toBe(0);
});
