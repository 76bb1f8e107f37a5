import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { replay } from "../../../server/recording/replay.ts";
import faulty, { WRONGS } from "../../support/faulty-plugin.ts";
import { actWhenAble, metric, nextLoss, ticksPass, worldOn } from "../../support/harness.ts";
import { startServer, tempDir, until } from "../../support/server.ts";

async function scene(options = {}) {
  const server = await startServer({ plugins: [faulty], ...options });
  const [culprit, bystander] = await Promise.all([server.join(), server.join()]);
  const drops = vi.fn();
  for (const game of [culprit, bystander]) game.on("connection", drops);
  const errors = () => server.logs.filter(({ level }) => level >= 50);
  return { server, culprit, bystander, drops, errors };
}

const refused = (reason) => ({ ok: false, reason });

test("an action that throws or spoils the world is undone, with nobody dropped and nothing else lost", async () => {
  const record = tempDir();
  const { server, culprit, bystander, drops, errors } = await scene({ record });
  const me = bystander.me;
  const names = Object.keys(WRONGS);
  for (const name of names) {
    const answers = await Promise.all([culprit.act(name), bystander.act("earn")]);
    expect(answers, name).toEqual([refused("plugin_error"), { ok: true }]);
    expect(errors().at(-1).msg).toContain(`The action "${name}" in the plugin "faulty" threw`);
  }
  expect(errors()[0].err.message).toMatch(/"purse" on player \d+: coins/);
  expect([culprit.me.fields.coins, bystander.me.fields.coins]).toEqual([10, 10 + names.length]);
  expect((await worldOn(server).all()).map(({ prefab }) => prefab)).toEqual(["player", "player"]);
  expect(bystander.me).toBe(me);
  expect(drops).not.toHaveBeenCalled();
  expect(await metric(server.url, "keelson_undone_ticks_total")).toBe(names.length);

  const stool = await worldOn(server).spawn("stool", 3, 3);
  await until(() => bystander.entities.has(stool.id));
  await server.close();
  expect(await replay(join(record, readdirSync(record)[0]), [faulty])).toMatchObject({ same: true });
});

test("an action that keeps throwing is shut off in its world alone", async () => {
  const { server, culprit, bystander, errors } = await scene();
  const answers = await Promise.all(Array.from({ length: 5 }, () => culprit.act("boom")));
  expect(answers.map(({ reason }) => reason)).toEqual([
    ...Array(3).fill("plugin_error"),
    "shut_off",
    "shut_off",
  ]);
  expect(errors().at(-1)).toMatchObject({
    msg: expect.stringMatching(/Shut off the action "boom"/),
    reason: "boom",
  });
  expect(await bystander.act("earn")).toEqual({ ok: true });
  expect(await (await server.join({ world: "other" })).act("boom")).toEqual(refused("plugin_error"));
});

test("tick work, a timer, a listener or a field that throws is left out, and the rest plays on", async () => {
  const record = tempDir();
  const { server, culprit, bystander, drops, errors } = await scene({ record });
  const logged = (pattern) => until(() => errors().some(({ msg }) => pattern.test(msg)));
  await culprit.act("fuse");
  await logged(/^Run of the timer "purse.fuse" in the plugin "faulty" threw/);
  await culprit.act("curse");
  await logged(/^Shut off tick.states of the component "purse" in the plugin "faulty"/);
  expect(await worldOn(server).spawn("bed", 5, 5)).toMatchObject({ prefab: "bed" });
  await logged(/^On.spawned of the plugin "faulty" threw/);
  await bystander.act("gamble");
  await logged(/^Fields.luck of the component "purse"/);
  expect([bystander.me.fields.coins, bystander.me.fields.luck]).toEqual([77, undefined]);
  expect(drops).not.toHaveBeenCalled();
  await server.close();
  expect(await replay(join(record, readdirSync(record)[0]), [faulty])).toMatchObject({ same: true });
});

test("an action that never ends is cut short, logged with its stack, and shut off in every world", async () => {
  const { server, culprit, bystander, drops, errors } = await scene({ maxTickSeconds: 1 });
  const other = await server.join({ world: "other" });
  expect(await culprit.act("hang")).toEqual(refused("plugin_error"));
  expect(errors()[0].err.stack).toMatch(/at spinForEver \(.*faulty-plugin\.ts:\d+/);
  expect([await other.act("hang"), await bystander.act("earn")]).toEqual([refused("shut_off"), { ok: true }]);
  expect(drops).not.toHaveBeenCalled();
});

test("after a restart a helmsman still has the wheel, and one who stays away loses it with the grace time", async () => {
  const first = await startServer();
  const [returns, staysAway] = await Promise.all([
    first.join({ reconnectMs: 0 }),
    first.join({ reconnectMs: 0 }),
  ]);
  const wheels = [];
  for (const [at, game] of [returns, staysAway].entries()) {
    wheels.push((await worldOn(first).boatWith("steering_wheel", game.me.id, 100 + 20 * at)).fitting.id);
    await actWhenAble(game, "take_wheel", { target: wheels[at] });
  }
  await Promise.all([nextLoss(returns), first.close()]);

  const second = await startServer({ dataDir: first.dataDir, graceSeconds: 1.5 });
  const back = await second.join({ token: returns.token });
  expect(back.entities.get(staysAway.me.id).fields.host).toBe(wheels[1]);
  await until(() => !back.entities.has(staysAway.me.id));
  expect(back.me.fields.host).toBe(wheels[0]);
  expect(await worldOn(second).has(wheels[1], "occupied")).toBe(false);
});

test("a world ticks on while the wall clock is set back", async () => {
  const game = await (await startServer()).join();
  const { now } = Date;
  vi.spyOn(Date, "now").mockImplementation(() => now() - 3_600_000);
  await ticksPass(game, 10).finally(() => vi.restoreAllMocks());
  expect(game.connection).toBe("connected");
});
