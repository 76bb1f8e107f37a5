import fc from "fast-check";
import { expect, test } from "vitest";
import { outsider } from "../store/harness.ts";
import { actWhenAble, ticksPass, worldOn } from "../support/harness.ts";
import { spawnServer, tempDir, until } from "../support/server.ts";
import { SOAK } from "../support/soak.ts";

type Server = Awaited<ReturnType<typeof spawnServer>>;

const seed = Number(process.env.SEED ?? 1);
const KILLS = SOAK ? 50 : 5;

/** A boat under sail with a leak, and a crew of two within reach of its wheel and anchor. */
async function launch(server: Server) {
  const world = worldOn(server);
  const crew = await Promise.all([server.join({ reconnectMs: 0 }), server.join({ reconnectMs: 0 })]);
  const boat = await world.spawn("boat", 200, 200);
  const wheel = await world.spawn("steering_wheel", 201, 200);
  const mast = await world.spawn("mast", 200, 199);
  const anchor = await world.spawn("anchor", 199, 200);
  const leak = await world.spawn("boat_leak", 200, 203);
  await world.patch(crew[0].me.id, { x: 200.6, z: 200.8 });
  await world.patch(crew[1].me.id, { x: 199.8, z: 199.9 });
  await actWhenAble(crew[1], "open_sail", { target: mast.id });
  await until(() => world.has(boat.id, "boat_moving"));
  await ticksPass(crew[0], 75);
  const sailors = crew.map(({ token, me }) => ({ token, id: me.id }));
  return { boat, wheel, anchor, riders: [wheel, mast, anchor, leak], sailors };
}

/** Kills a server once for each delay, and checks what comes back. Returns the seconds of play that each kill lost. */
async function killRepeatedly(delaysMs: number[], env: Record<string, string>, hauling: boolean) {
  const start = () => spawnServer({ DATA_DIR, ...env });
  const DATA_DIR = tempDir();
  let server = await start();
  const { boat, wheel, anchor, riders, sailors } = await launch(server);
  const lost: number[] = [];
  let highestId = 0;

  for (const delay of delaysMs) {
    const world = worldOn(server);
    const crew = await Promise.all(sailors.map(({ token }) => server.join({ token, reconnectMs: 0 })));
    const [helmsman, hauler] = [crew[0]!, crew[1]!];
    expect(crew.map(({ me }) => [me.id, me.platform?.id])).toEqual(sailors.map(({ id }) => [id, boat.id]));
    await world.patch(boat.id, { health: 200 });
    if (helmsman.me.fields.host !== wheel.id) await actWhenAble(helmsman, "take_wheel", { target: wheel.id });
    if (hauling) {
      await hauler.act("lower_anchor", { target: anchor.id });
      await until(() => world.has(anchor.id, "anchor_lowered"));
      await actWhenAble(hauler, "raise_anchor", { target: anchor.id });
    }
    // Ids are issued up to the last moment, so some are always lost with the kill.
    setTimeout(() => server.child.kill("SIGKILL"), delay);
    const spawn = () => server.admin("POST", "/harbour/entities", { prefab: "chair", x: 0, z: -15 });
    for (let made = await spawn().catch(() => {}); made; made = await spawn().catch(() => {})) {
      expect(made.body.id).toBeGreaterThan(highestId);
      highestId = made.body.id;
      await server.admin("DELETE", `/harbour/entities/${highestId}`).catch(() => {});
    }
    await server.exited;
    await until(() => helmsman.connection === "closed");

    server = await start();
    const entities = await worldOn(server).all();
    for (const { id } of riders) expect(entities.find((each) => each.id === id)?.platform).toBe(boat.id);
    const players = entities.filter(({ prefab }) => prefab === "player");
    expect(players.map(({ id, platform }) => [id, platform])).toEqual(
      sailors.map(({ id }) => [id, boat.id]).sort(([a], [b]) => a - b),
    );
    const loaded = await until(() => server.lines.find((line) => line.includes("World loaded")));
    expect(server.lines.filter((line) => JSON.parse(line).level > 30)).toEqual([]);
    // The server may have been a patch ahead of the client.
    lost.push((helmsman.tick + 2 - JSON.parse(loaded).tick) / 30);
  }
  // The kills came between the pieces of chains, and not only between whole saves.
  const changes = outsider({ dataDir: DATA_DIR }).prepare(
    "select count(*) from keelson_saves where base is not null",
  );
  expect(changes.pluck().all()[0]).toBeGreaterThan(0);
  return lost.sort((a, b) => a - b);
}

const delays = (numRuns: number, max: number) => fc.sample(fc.noBias(fc.nat(max)), { seed, numRuns });

test(`after each of ${KILLS} kills at random moments, one whole save loads, at most 2 s old`, async ({
  annotate,
}) => {
  const lost = await killRepeatedly(delays(KILLS, 2500), {}, false);
  await annotate(`Play lost: median ${lost[KILLS >> 1]!.toFixed(2)} s, most ${lost.at(-1)!.toFixed(2)} s`);
  expect(lost.at(-1)).toBeLessThanOrEqual(2);
});

test("so too when it is saving without pause, with the anchor half up", async () => {
  const lost = await killRepeatedly(delays(SOAK ? 5 : 2, 400), { SAVE_INTERVAL_SECONDS: "0.01" }, true);
  expect(lost.at(-1)).toBeLessThanOrEqual(2);
});
