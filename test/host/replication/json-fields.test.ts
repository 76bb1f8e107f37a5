import { defineComponent, definePlugin, definePrefab, fieldsOf, z } from "keelson/sim";
import { expect, test } from "vitest";
import { describeEntity } from "../../../server/host/admin.ts";
import { startNet } from "../../netsim/net.ts";

const Sign = defineComponent({
  name: "sign",
  data: z.object({ shows: z.unknown().optional(), edits: z.int().default(0) }),
  fields: { shows: (data) => data.shows } as never,
});

const signs = definePlugin({
  name: "signs",
  components: [Sign],
  prefabs: [definePrefab({ name: "sign", build: (sign) => void sign.add(Sign) })],
});

async function watchedSign() {
  const net = startNet({ plugins: [signs] });
  const player = await net.join("reader");
  const sign = net.world.spawn("sign", player.body.position);
  await net.until(() => player.game.entities.has(sign.id));
  const shown = (game = player.game) => game.entities.get(sign.id)!.fields["shows" as never];
  return { net, sign, shown, ...player };
}

test("a field arrives as what it is, whatever it was before", async () => {
  const { net, sign, shown } = await watchedSign();
  const values = [
    false,
    "false",
    true,
    1,
    ["a", "b"],
    "1",
    null,
    0,
    { a: [1, { b: null }] },
    undefined,
    [],
    "",
  ];
  for (const value of [...values, ...values.toReversed()]) {
    sign.edit(Sign).shows = value;
    await net.pass(100);
    expect(shown()).toEqual(value);
    expect(fieldsOf(sign).get("shows" as never)).toEqual(value);
    expect(describeEntity(sign).shows).toEqual(value);
  }
});

test("a list changed in place is sent, to a latecomer too, and an unchanged one is not", async () => {
  const { net, sign, shown, transport } = await watchedSign();
  sign.edit(Sign).shows = ["a".repeat(500)];
  await net.pass(100);
  (sign.edit(Sign).shows as string[]).push("b");
  await net.pass(100);
  expect(shown()).toEqual(["a".repeat(500), "b"]);

  const before = transport().bytes;
  sign.edit(Sign).edits++;
  await net.pass(100);
  expect(transport().bytes - before).toBeLessThan(100);
  expect(shown((await net.join("latecomer")).game)).toEqual(shown());
});

test("a client that knows nothing of JSON fields finds a boolean's text where it always was", async () => {
  const { net, sign, transport } = await watchedSign();
  sign.edit(Sign).shows = false;
  await net.pass(100);
  const { numbers, texts } = transport().state.entities.get(String(sign.id))!;
  expect(Object.fromEntries([...numbers.entries(), ...texts.entries()])).toEqual({ shows: "false" });
});

test("sets, maps and bigints are not lost, and a field that holds itself is named", async () => {
  const { sign } = await watchedSign();
  sign.edit(Sign).shows = [new Set(["a"]), new Map([["b", 2n]])];
  expect(fieldsOf(sign).get("shows" as never)).toEqual([["a"], { b: "2" }]);
  (sign.edit(Sign).shows as unknown[]).push(sign.get(Sign).shows);
  expect(() => fieldsOf(sign)).toThrow(`The field "shows" of sign ${sign.id} cannot be written as JSON`);
});
