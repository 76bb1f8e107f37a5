import { defineAction, z } from "keelson/sim";
import { expect, test } from "vitest";
import { parseArguments } from "../../../server/sim/kernel/commands/empty-tables.ts";
import { matchmake, stockJoin } from "../../support/harness.ts";
import { startServer } from "../../support/server.ts";

// Lua's SDK writes an empty table as an empty list, in JSON and in MessagePack.

test("an empty list serves as the join options and as an action's arguments", async () => {
  const given: unknown[] = [];
  const order = defineAction({
    name: "order",
    args: z.strictObject({ extras: z.object({}), dishes: z.array(z.string()) }),
    run: ({ args }) => void given.push(args),
  });
  const { url } = await startServer({ plugins: [{ name: "galley", actions: [order] }] });
  expect((await matchmake(url, [1])).status).toBe(400);
  const room = await stockJoin(url, []);
  const act = (action: string, args: unknown) => room.request("act", { action, args });
  expect(room.state.world).toBe("harbour");
  expect(await act("release", [])).toEqual({ ok: false, reason: "nothing_to_release" });
  expect(await act("release", [1])).toEqual({ ok: false, reason: "malformed" });
  expect(await act("sit", [])).toEqual({ ok: false, reason: "malformed" });
  expect(await act("order", { extras: [], dishes: [] })).toEqual({ ok: true });
  expect(given).toEqual([{ extras: {}, dishes: [] }]);
});

test("an argument that an SDK packs as a 64-bit integer is a number, if it fits in one", async () => {
  const room = await stockJoin((await startServer()).url);
  const sit = (target) => room.request("act", { action: "sit", args: { target } });
  expect(await sit(999_999n)).toEqual({ ok: false, reason: "no_such_entity" });
  expect(await sit(2n ** 60n + 1n)).toEqual({ ok: false, reason: "malformed" });
});

const options = z.object({ size: z.number().default(1) });

test.each([
  [z.object({ a: z.object({ b: options.optional() }) }), { a: { b: [] } }, { a: { b: { size: 1 } } }],
  [z.array(z.record(z.string(), options)), [[], { a: [] }], [{}, { a: { size: 1 } }]],
  [z.tuple([z.array(z.int()), options]), [[], []], [[], { size: 1 }]],
  [z.object({ a: z.union([z.string(), options]) }), { a: [] }, { a: { size: 1 } }],
  [z.union([options, z.array(z.int())]), [], []],
  [z.union([z.object({ a: z.int() }), z.object({ a: options })]), { a: [] }, { a: { size: 1 } }],
  [z.object({ a: z.unknown() }), { a: [] }, { a: [] }],
  [z.object({ a: z.object({ b: z.int() }) }), { a: [] }, undefined],
  [z.object({ a: z.string() }), { a: [] }, undefined],
])("an empty list is an object only where the schema wants one: case %#", (schema, given, expected) => {
  const before = structuredClone(given);
  expect(parseArguments(schema, given).data).toEqual(expected);
  expect(given).toEqual(before);
});
