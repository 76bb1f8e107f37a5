import { defineAction, definePlugin, z } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { startServer, until } from "../../support/server.ts";

function looped(map = new Map()) {
  return map.set("me", map);
}

const UNSENDABLE = {
  "an entity in a map": (actor) => ({ scores: new Map([["top", actor]]) }),
  "an entity as a key": (actor) => new Map([[actor, 1]]),
  "an entity in a set": (actor) => [new Set([actor])],
  "a map that holds itself": () => looped(),
  "a huge bigint": () => ({ coins: 2n ** 64n }),
  "a symbol": () => [Symbol("gold")],
};

async function announcing(run) {
  const announce = defineAction({ name: "announce", args: z.object({}), run });
  const server = await startServer({
    plugins: [definePlugin({ name: "news", actions: [announce], events: { news: "world" } })],
  });
  const game = await server.join();
  const [drops, heard] = [vi.fn(), vi.fn()];
  game.on("connection", drops);
  game.on("news", (_, data) => heard(data));
  return { server, game, drops, heard };
}

test.each(Object.entries(UNSENDABLE))(
  "an action that emits %s is undone, and nobody is dropped",
  async (_, make) => {
    const { server, game, drops } = await announcing(({ actor }) => actor.emit("news", make(actor)));
    expect(await game.act("announce")).toEqual({ ok: false, reason: "plugin_error" });
    expect(server.logs.find(({ level }) => level >= 50).err.message).toContain('the event "news"');
    expect(drops).not.toHaveBeenCalled();
  },
);

test("an event has its data as it was when emitted", async () => {
  const { game, heard } = await announcing(({ actor }) => {
    const data = { list: [1], when: new Date(0), big: 2n ** 63n };
    actor.emit("news", data);
    data.list.push(data, actor);
  });
  expect(await game.act("announce")).toEqual({ ok: true });
  await until(() => heard.mock.calls.length > 0);
  expect(heard).toHaveBeenCalledWith({ list: [1], when: new Date(0), big: 2n ** 63n });
});
