import { defineAction, definePlugin, z } from "keelson/sim";
import { expect, test, vi } from "vitest";
import { InputQueue, MAX_QUEUED_ACTIONS } from "../../../server/host/input-queue.ts";
import { CLOSE_CODES } from "../../../shared/protocol.ts";
import { metric, stockJoin } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";

// An SDK with no `request` sends `act` as a plain message with an id, and is answered by message.

async function start(options = {}) {
  const named: string[] = [];
  const rename = defineAction({
    name: "rename",
    args: z.strictObject({ name: z.string() }),
    run({ actor, args }) {
      if (args.name === "") throw new Error("No name");
      actor.name = args.name;
      named.push(args.name);
    },
  });
  const server = await startServer({
    plugins: [definePlugin({ name: "names", actions: [rename] })],
    ...options,
  });
  const room = await stockJoin(server.url);
  room.reconnection.enabled = false;
  const answers = [];
  room.onMessage("answer", (answer) => answers.push(answer));
  const closed = new Promise((resolve) => room.onLeave(resolve));
  return { ...server, room, answers, named, closed };
}

const renameTo = (name: unknown) => ({ action: "rename", args: { name } });

/** Keeps every action waiting in its player's queue. */
const holdQueues = () => vi.spyOn(InputQueue.prototype, "take").mockReturnValue(undefined);

test("a message is answered as the same request is, and its refusals are counted", async () => {
  const { url, room, answers } = await start();
  const cases = [
    [renameTo("Ada"), undefined],
    [renameTo(5), "malformed"],
    [renameTo(""), "plugin_error"],
    [{ action: 5 }, "malformed"],
    [{ action: "fly" }, "unknown_action"],
    [{ action: "release", args: [] }, "nothing_to_release"],
  ];
  for (const [id, [act, reason]] of cases.entries()) {
    const result = reason ? { ok: false, reason } : { ok: true };
    room.send("act", { id, ...act });
    expect(await until(() => answers[id])).toEqual({ id, ...result });
    expect(await room.request("act", act)).toEqual(result);
  }
  expect(await metric(url, 'keelson_refusals_total{reason="unknown_action"}')).toBe(2);
});

test("the answer follows the patch that shows the action's effect", async () => {
  const { room } = await start();
  const seen = new Promise((resolve) =>
    room.onMessage("answer", () => resolve(room.state.entities.get(String(room.state.me)).texts.get("name"))),
  );
  room.send("act", { id: 1, ...renameTo("Grace") });
  expect(await seen).toBe("Grace");
});

test("any number or text comes back as the id", async () => {
  const { room, answers } = await start();
  const ids = [0, -1, 1.5, 2 ** 40, 2n ** 63n - 1n, "", "__proto__", "⚓".repeat(1000)];
  for (const id of ids) room.send("act", { id, ...renameTo("Ada") });
  await expect.poll(() => answers).toEqual(ids.map((id) => ({ id, ok: true })));
});

test("an id of another type is refused, and its action is not carried out", async () => {
  const { room, answers, named } = await start();
  const ids = [true, false, [1], { a: 1 }, new Date(0)];
  for (const id of ids) room.send("act", { id, ...renameTo("Ada") });
  await room.request("act", renameTo("last"));
  expect(answers).toEqual(ids.map(() => ({ id: null, ok: false, reason: "malformed" })));
  expect(named).toEqual(["last"]);
});

test("no answer by message goes to a message without an id, or to a request with one", async () => {
  const { room, answers, named } = await start();
  for (const message of [renameTo("a"), { id: null, ...renameTo("b") }, undefined, null, 5, "act", []])
    room.send("act", message);
  expect(await room.request("act", { id: 1, ...renameTo("c") })).toEqual({ ok: true });
  room.send("act", { id: 2, ...renameTo("d") });
  await until(() => answers.length > 0);
  expect(answers).toEqual([{ id: 2, ok: true }]);
  expect(named).toEqual(["a", "b", "c", "d"]);
});

test("messages and requests wait in one queue, which has one limit", async () => {
  const { room, answers } = await start();
  const held = holdQueues();
  const waiting = Array.from({ length: MAX_QUEUED_ACTIONS }, () => room.request("act", renameTo("Ada")));
  room.send("act", { id: 1, ...renameTo("Grace") });
  expect(await until(() => answers[0])).toEqual({ id: 1, ok: false, reason: "queue_full" });
  held.mockRestore();
  expect(await Promise.all(waiting)).toEqual(waiting.map(() => ({ ok: true })));
});

test("messages count towards the rate limit", async () => {
  const { room, closed } = await start({ messagesPerSecond: 10 });
  for (let id = 0; id < 200; id++) room.send("act", { id, action: "release" });
  expect(await closed).toBe(CLOSE_CODES.too_fast);
});

test("when the world stops, a waiting message goes unanswered, as a request does", async () => {
  const { room, answers, named, closed, close } = await start();
  holdQueues();
  room.send("act", { id: 1, ...renameTo("Ada") });
  const request = room.request("act", renameTo("Grace")).catch(() => "unanswered");
  // A malformed request is answered at once, which shows that the two before it have arrived.
  await room.request("act", {});
  await close();
  expect([await closed, await request, answers, named]).toEqual([
    CLOSE_CODES.world_stopped,
    "unanswered",
    [],
    [],
  ]);
});
