import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { open, outsider } from "../store/harness.ts";
import faulty, { WRONGS } from "../support/faulty-plugin.ts";
import { readiness, ticksPass, worldOn } from "../support/harness.ts";
import { spawnServer, startServer, tempDir, until } from "../support/server.ts";
import { ADA, BOB, listPlayers, operate, visitor } from "../support/visitors.ts";
import { within } from "../support/window.ts";

vi.setConfig({ testTimeout: 240_000 });

function serveFaulty(env = {}) {
  const config = join(tempDir(), "keelson.json");
  const plugin = fileURLToPath(new URL("../support/faulty-plugin.ts", import.meta.url));
  writeFileSync(config, JSON.stringify({ map: "open-sea", plugins: [plugin] }));
  return spawnServer(env, ["--config", config]);
}

test("a faulty plugin, a greedy visitor and a locked database leave others playing, and all worlds loadable", async () => {
  // The join limit is raised, so that the visitor meets the shares behind it.
  const server = await serveFaulty({
    TRUSTED_PROXIES: "loopback",
    JOINS_PER_MINUTE: "1000",
    MAX_PLAYERS: "40",
  });
  const [culprit, witness] = [await server.join({ world: "first" }), await server.join({ world: "first" })];
  const bystander = await server.join({ world: "second" });
  const drops = vi.fn();
  for (const game of [culprit, witness, bystander]) game.on("connection", drops);
  const [ada, bob] = [visitor(server.url, ADA), visitor(server.url, BOB)];

  let hang;
  async function misbehave() {
    const reasons = [];
    for (const name of Object.keys(WRONGS)) reasons.push((await culprit.act(name)).reason);
    // A client takes 4 s of silence for a lost connection, and the timeout alone is half of that.
    hang = within(3500, () => culprit.act("hang"));
    reasons.push((await hang).reason);
    for (let left = 3; left > 0; left--) reasons.push((await culprit.act("boom")).reason);
    expect(new Set(reasons)).toEqual(new Set(["plugin_error", "shut_off"]));
    for (const name of ["steal", "fuse", "curse"]) expect(await culprit.act(name)).toEqual({ ok: true });
  }

  async function grab() {
    const guests = [];
    for (let at = 0; at < 40; at++) guests.push(await ada.join({ world: "second" }).catch(() => undefined));
    expect(guests.filter(Boolean)).toHaveLength(30);
    await until(async () => {
      const asks = Array.from({ length: 10 }, () => ada.ask({ world: `grab-${crypto.randomUUID()}` }));
      return (await Promise.all(asks)).some(({ body }) => /WORLDS_PER_ADDRESS/.test(body.error));
    }, 120_000);
    await bob.join({ world: "second" });
    await until(async () => (await bob.ask({ world: "his" })).status === 200, 60_000);
  }

  async function lockNowAndThen() {
    const other = outsider(server);
    for (let locks = 0; locks < 2; locks++) {
      other.exec("begin immediate");
      await until(async () => (await readiness(server.url)).status === 503);
      await ticksPass(bystander, 60);
      other.exec("rollback");
      await until(async () => (await readiness(server.url)).status === 200, 60_000);
    }
  }

  let [over, earned] = [false, 0];
  const playing = (async () => {
    while (!over) {
      // A purse of 66 coins is one of the plugin's faults, and on a busy machine they would earn that much.
      const earning = earned < 50;
      for (const game of [witness, bystander])
        if (earning) expect(await game.act("earn")).toEqual({ ok: true });
        else expect(await game.act("release")).toEqual({ ok: false, reason: "nothing_to_release" });
      if (earning) earned++;
      await ticksPass(bystander, 10);
    }
  })();
  await Promise.all([
    Promise.all([misbehave(), grab(), lockNowAndThen()]).finally(() => (over = true)),
    playing,
  ]).finally(() => hang);
  await until(async () => (await operate(server.url, "PUT", `/bans/${ADA}`)).status < 300);
  await until(async () => (await listPlayers(server.url)).length === 4);
  expect(drops).not.toHaveBeenCalled();

  const [store, tick] = [await open(server), { first: witness.tick, second: bystander.tick }];
  for (const world of ["first", "second"])
    await until(async () => (await store.saves(world))[0].tick > tick[world]);
  server.child.kill("SIGKILL");
  await server.exited;

  const again = await startServer({ dataDir: server.dataDir, plugins: [faulty] });
  const coins = async (world, game) => (await worldOn(again, world).get(game.me.id)).coins;
  expect([
    await coins("first", culprit),
    await coins("first", witness),
    await coins("second", bystander),
  ]).toEqual([10, 10 + earned, 10 + earned]);
  expect((await store.worlds()).map(({ name }) => name)).toEqual(["first", "second"]);
  expect(again.logs.filter(({ msg }) => /damaged|repaired/.test(msg))).toEqual([]);
});

test("a process that is stuck outside a tick logs where, and exits to be restarted", async () => {
  const server = await serveFaulty();
  void (await server.join({ reconnectMs: 0 })).act("hangLater");
  expect(await server.exited).toBe(1);
  expect(server.lines.join("\n")).toMatch(/at spinForEver .*stuck outside a tick/);
});

test("a stray promise is logged and stops nothing, a throw outside a tick stops the server, and the log stays JSON", async () => {
  const server = await serveFaulty();
  const game = await server.join({ reconnectMs: 0 });
  await game.act("reject");
  await until(() => server.lines.some((line) => /a promise failed.*nobody waiting/.test(line)));
  await ticksPass(game, 2);
  void game.act("throwLater");
  expect(await server.exited).toBe(1);
  expect(server.lines.map((line) => JSON.parse(line).msg)).toContain("World saved and closed");
});
