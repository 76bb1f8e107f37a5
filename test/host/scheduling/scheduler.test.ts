import { createWorld, defineAction, defineCommand, definePlugin, Walker, z } from "keelson/sim";
import { expect, test } from "vitest";
import { Host } from "../../../server/host/host.ts";
import { Budget } from "../../../server/host/scheduling/budget.ts";
import { NO_TRANSPORT } from "../../../server/host/session.ts";
import { loading } from "../../../server/sim/simulation.ts";
import { finish } from "../../../server/sim/slices.ts";
import { WorldState } from "../../../shared/schema.ts";
import { TICK_MS } from "../../../shared/time.ts";
import { call } from "../../support/supervised.ts";

/** Worlds that share a budget, on a clock that only their commands and the passing of ticks move. */
function processWith(worlds = 1) {
  let now = 0;
  const done = [];
  const args = z.object({ ms: z.number(), label: z.unknown().optional() });
  const work = (world, who, { ms, label }) => {
    now += ms;
    world.random.next();
    done.push({ who, ms, label, tick: world.tick });
  };
  const plugin = definePlugin({
    name: "costly",
    actions: [
      defineAction({ name: "work", args, run: ({ actor, args }) => work(actor.world, actor.name, args) }),
    ],
    commands: [
      defineCommand({ name: "work", args, run: (world, args) => work(world, "backend", args) }),
      defineCommand({ name: "count", run: (world) => world.entitiesWith(Walker).length }),
    ],
    on: { player_joined: ({ name }) => (now += name === "slow to enter" ? 50 : 0) },
  });
  const budget = new Budget(() => now);
  const records = [];
  const hosts = Array.from({ length: worlds }, () => {
    const settings = { name: "test", maxPlayers: 99, viewRadius: 64, patchRate: 30, graceSeconds: 9 };
    const recorder = { afterTick: (_, record) => records.push(record) };
    return new Host(createWorld({ map: "open-sea", plugins: [plugin] }), new WorldState(), {
      ...settings,
      budget,
      recorder,
    });
  });

  /** Runs ticks, and gives the longest that one took. */
  function ticks(count, before = () => {}) {
    let longest = 0;
    for (let left = count; left > 0; left--) {
      const start = now;
      before();
      for (const host of hosts) if (host.step()) host.sendPatches();
      longest = Math.max(longest, now - start);
      now = Math.max(now, start + TICK_MS);
    }
    return longest;
  }
  function join(name, host = hosts[0]) {
    const session = host.connect({ key: name, name, token: "" }, NO_TRANSPORT, () => {});
    ticks(1);
    const answers = [];
    const act = (ms, label?) =>
      host.act(session, { action: "work", args: { ms, label } }, ({ reason = "ok" }) => answers.push(reason));
    return { session, act, answers };
  }
  const shareOf = (who) => done.reduce((sum, each) => sum + (each.who === who ? each.ms : 0), 0) / now;
  return { host: hosts[0], hosts, ticks, join, done, shareOf, records };
}

test("a costly player gets an eighth of the time, in order, and then meets the limit on waiting actions", () => {
  const { ticks, join, done, shareOf } = processWith();
  const hog = join("hog");
  let sent = 0;
  const longest = ticks(900, () => [hog.act(10, sent++), hog.act(10, sent++)]);
  expect(shareOf("hog")).toBeCloseTo(1 / 8, 2);
  expect(longest).toBeCloseTo(10);
  const labels = done.map(({ label }) => label);
  expect(labels).toEqual(labels.toSorted((a, b) => a - b));
  expect(new Set(hog.answers)).toEqual(new Set(["ok", "queue_full"]));
});

test("beside costly players and a costly backend, a bystander's action runs in the next tick", () => {
  const { host, ticks, join, done } = processWith();
  const hogs = ["a", "b", "c", "d", "e", "f"].map((name) => join(name));
  const bystander = join("bystander");
  const hammer = () => [...hogs.map(({ act }) => act(20)), host.call(call("work", { ms: 20 }), () => {})];
  ticks(30, hammer);
  ticks(100, () => [hammer(), bystander.act(0.1, host.world.tick + 1)]);
  const own = done.filter(({ who }) => who === "bystander");
  expect(own).toHaveLength(100);
  expect(own.filter(({ label, tick }) => label !== tick)).toEqual([]);
});

test("the costly senders of all worlds share the process's budget evenly, whatever each command costs", () => {
  const { hosts, ticks, join, shareOf } = processWith(3);
  const names = ["a", "b", "c", "d", "e", "f"];
  const hogs = names.map((name, at) => join(name, hosts[at % 3]));
  ticks(1500, () => hogs.map(({ act }, at) => act(4 + 4 * at)));
  for (const name of names) expect(shareOf(name)).toBeCloseTo(0.45 / 6, 2);
});

test("300 commands of 10 ms at once are all applied, in order, in under 7 s", () => {
  const { host, ticks, done } = processWith();
  const answers = [];
  for (let label = 0; label < 300; label++)
    host.call(call("work", { ms: 10, label }), ({ ok }) => answers.push(ok));
  expect(ticks(7 * 30)).toBe(20);
  expect(answers).toEqual(Array(300).fill(true));
  expect(done.map(({ label }) => label)).toEqual([...Array(300).keys()]);
});

test("a direction waits behind its player's own actions, and never for the budget", () => {
  const { host, ticks, join } = processWith();
  const [hog, walker] = [join("hog"), join("walker")];
  for (const ms of [20, 20]) hog.act(ms);
  for (const { session } of [hog, walker]) host.move(session, { x: 1, z: 0, tick: 0 }, 1);
  const held = () => [hog, walker].map(({ session }) => session.player.get(Walker).held.x);
  ticks(1);
  expect(held()).toEqual([0, 1]);
  ticks(1);
  expect(held()).toEqual([1, 1]);
});

test("a backend's command comes after the joins before it, even when the room owes more", () => {
  const { host, ticks, join } = processWith();
  join("slow to enter");
  const order = [];
  host.connect({ key: "ana", name: "ana", token: "" }, NO_TRANSPORT, () => {});
  host.call(call("count"), ({ json }) => order.push(json));
  ticks(1);
  expect(order).toEqual(["2"]);
});

test("a player who reconnects still owes what it did", () => {
  const { ticks, join, done } = processWith();
  join("hog").act(500);
  ticks(1);
  join("hog").act(1);
  ticks(60);
  expect(done).toHaveLength(1);
  ticks(60);
  expect(done).toHaveLength(2);
});

test("a recording says which tick applied each command, so it replays with no budget", () => {
  const { host, ticks, join, records } = processWith();
  const start = host.world.save();
  const hog = join("hog");
  ticks(60, () => [hog.act(12), host.call(call("work", { ms: 12 }), () => {})]);
  const replayed = finish(loading(start, host.world));
  for (const record of records) finish(replayed.replaying(record));
  expect(hog.answers.length).toBeLessThan(40);
  expect(replayed.hash()).toBe(host.world.hash());
});
