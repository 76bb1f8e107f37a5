import { Protocol } from "@colyseus/core";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { isSafeFrame } from "../../../server/room/clients/frames.ts";
import { CLOSE_CODES, MAX_MESSAGE_BYTES } from "../../../shared/protocol.ts";
import { matchmake, rawClient, stockJoin, ticksPass, worldOn } from "../../support/harness.ts";
import { ADMIN_TOKEN, startServer, until } from "../../support/server.ts";

const seed = Number(process.env.SEED ?? 1);
const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) => fc.sample(arbitrary, { seed, numRuns });
const odd = fc.oneof(fc.double(), fc.integer({ min: -2, max: 30 }), fc.anything({ maxDepth: 2, maxKeys: 3 }));
const some = (fields: Record<string, fc.Arbitrary<unknown>>) => fc.record(fields, { requiredKeys: [] });

/** A server with a seated bystander, and the check that nothing has touched it, the world or the console. */
async function withBystander() {
  const server = await startServer({ messagesPerSecond: 10_000 });
  const printed = [vi.spyOn(console, "warn"), vi.spyOn(console, "error")];
  onTestFinished(() => void vi.restoreAllMocks());
  const bystander = await server.join();
  const world = worldOn(server);
  const { fitting } = await world.boatWith("chair", bystander.me.id);
  await bystander.act("sit", { target: fitting.id });
  await until(async () => (await world.get(bystander.me.id)).x === fitting.x);
  const before = await world.get(bystander.me.id);
  const changes = vi.fn();
  bystander.on("connection", changes);
  async function expectUnharmed() {
    await ticksPass(bystander, 4);
    const { x, z, host, health } = before;
    expect(await world.get(before.id)).toMatchObject({ x, z, host, health });
    for (const spy of [changes, ...printed]) expect(spy).not.toHaveBeenCalled();
    expect(server.logs.filter(({ level }) => level >= 40)).toEqual([]);
  }
  return { ...server, world, expectUnharmed };
}

test("every malformed action gets a reason", async () => {
  const { url, expectUnharmed } = await withBystander();
  const room = await stockJoin(url);
  const action = fc.constantFrom(
    "sit",
    "steer",
    "row",
    "drop",
    "place",
    "hammer",
    "__proto__",
    "constructor",
  );
  const args = fc.oneof(odd, some({ target: odd, x: odd, z: odd, item: odd }));
  const requests = sample(fc.oneof(odd, fc.record({ action: fc.oneof(action, odd), args })), 600);
  for (let at = 0; at < requests.length; at += 50) {
    const answers = await Promise.all(requests.slice(at, at + 50).map((each) => room.request("act", each)));
    for (const answer of answers) expect(answer).toEqual({ ok: false, reason: expect.any(String) });
  }
  await expectUnharmed();
});

test("no input moves a player faster than a walk, or off the numbers", async () => {
  const { url, world, expectUnharmed } = await withBystander();
  const room = await stockJoin(url);
  const { me, tick } = room.state;
  const start = await world.get(me);
  const input = room.input();
  const number = fc.oneof(fc.float(), fc.constantFrom(Number.NaN, Number.POSITIVE_INFINITY, 3e38, -3e38));
  for (const [at, data] of sample(fc.record({ x: number, z: number, tick: fc.nat(3) }), 400).entries()) {
    Object.assign(input.data, data, at === 399 && { tick: 2 ** 32 - 1 });
    input.send();
    if (at % 50 === 0) await room.request("act", {});
    if (at % 100 === 0) await room.request("act", { action: "release" });
  }
  const end = await world.get(me);
  const { runSpeed: speed } = JSON.parse(room.state.tuning).walking;
  expect(Math.hypot(end.x - start.x, end.z - start.z)).toBeLessThan(
    (speed * (room.state.tick + 6 - tick)) / 30,
  );
  await expectUnharmed();
});

test("raw frames cost only their sender", async () => {
  const { url, expectUnharmed } = await withBystander();
  const start = fc.constantFrom(
    ...[10, 13, 17, 18, 19, 20, 21, 19 | 128, 20 | 128].map((code) => [code]),
    [],
    [21, 1, 0xa3, ...Buffer.from("act")],
    [13, 0xa3, ...Buffer.from("act")],
    [19, 0x80],
  );
  const frames = sample(fc.tuple(start, fc.uint8Array({ maxLength: 6 })), 4000).map(([head, tail]) =>
    Buffer.from([...head, ...tail]),
  );
  // Each of the others ends a connection, so there is time for fewer of them.
  const unsound = frames.filter((frame) => !isSafeFrame(frame)).slice(0, 30);
  await Promise.all(
    unsound.map(async (frame) => {
      const { socket, closed } = await rawClient(url);
      socket.send(frame);
      expect((await closed).code).toBe(CLOSE_CODES.bad_message);
    }),
  );
  // A payload that is well measured may still be no message, and Colyseus closes a sender of those.
  const sound = frames.filter(isSafeFrame);
  expect(sound.length).toBeGreaterThan(500);
  for (const batch of [sound.filter(([code]) => code !== 13), sound.filter(([code]) => code === 13)]) {
    const { socket, closed } = await rawClient(url);
    for (const frame of [...batch, Buffer.of(Protocol.LEAVE_ROOM)]) socket.send(frame);
    await closed;
  }
  await expectUnharmed();
});

test.each([
  ["an input whose length points backwards", [20, 0, 0xff]],
  ["an input with more stamps than bytes", [20 | 128, 0xce, 255, 255, 255, 1]],
  ["an input with an unknown field", [19, 0x85, 0, 0, 0, 0]],
  ["an array longer than its frame", [13, 0xa1, 0x61, 0xdd, 1, 255, 255, 255]],
  ["a type that is not text", [13, 0xa1, 0xff]],
  ["a request with no id", [21]],
])("%s is not a sound frame", (_, bytes) => {
  expect(isSafeFrame(Buffer.from(bytes))).toBe(false);
});

test("a client that sends too much, too fast or too many actions is told which", async () => {
  const { url, logs, join } = await startServer();
  const large = await rawClient(url);
  large.socket.send(Buffer.alloc(MAX_MESSAGE_BYTES + 1));
  expect((await large.closed).code).toBe(1009);

  const fast = await rawClient(url);
  for (let sent = 0; sent < 1000; sent++) fast.socket.send(Buffer.of(Protocol.PING));
  expect(await fast.closed).toEqual({ code: 4102, reason: "too_fast: the limit is 120 messages a second" });

  const game = await join();
  const answers = await Promise.all(Array.from({ length: 150 }, () => game.act("release")));
  expect(answers).toContainEqual({ ok: false, reason: "queue_full" });
  await until(() => game.connection === "connected");
  expect(logs.filter(({ level }) => level >= 40)).toEqual([]);
});

test("malformed join options get a seat or a refusal that names its cause", async () => {
  const { url, expectUnharmed } = await withBystander();
  const { roomId } = (await matchmake(url)).body;
  const path = fc.constantFrom(
    "joinOrCreate/world",
    "join/world",
    "create/world",
    `joinById/${roomId}`,
    `reconnect/${roomId}`,
  );
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant("harbour"));
  const fields = ["world", "name", "token", "reconnectionToken", "hasOwnProperty", "sessionId", "$map"];
  const body = fc.oneof(
    fc.string(),
    fc.json(),
    some(Object.fromEntries(fields.map((field) => [field, value]))),
  );
  await fc.assert(
    fc.asyncProperty(path, body, async (path, options) => {
      const { status, body } = await matchmake(url, options, path);
      expect([200, 400, 401, 409, 524]).toContain(status);
      expect(status === 200 ? body.sessionId : body.error).toEqual(expect.any(String));
    }),
    { seed, numRuns: 200 },
  );
  await expectUnharmed();
});

test("malformed admin bodies never fail the server", async () => {
  const { url, world, expectUnharmed } = await withBystander();
  const { id } = await world.spawn("boat", -200, 0);
  const route = fc.constantFrom(["POST", "/entities"], ["PATCH", `/entities/${id}`], ["PUT", ""]);
  const prefab = fc.oneof(fc.constantFrom("boat", "chair", "boat_leak", "player", "__proto__"), odd);
  const properties = fc.dictionary(fc.constantFrom("health", "tags", "name", "radius", "count"), odd);
  const near = fc.integer({ min: -400, max: -100 });
  const body = fc.oneof(
    fc.string(),
    fc
      .oneof(
        odd,
        some({ prefab, x: odd, z: odd, health: odd, map: odd }),
        fc.record({ prefab, x: near, z: near, properties }),
      )
      .map((value) => JSON.stringify(value)),
  );
  await Promise.all(
    sample(fc.tuple(route, body), 200).map(async ([[method, path], body]) => {
      const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
      const response = await fetch(`${url}/admin/worlds/harbour${path}`, { method, headers, body });
      expect(response.status, `${body} ${await response.text()}`).toBeLessThan(500);
    }),
  );
  await expectUnharmed();
});
