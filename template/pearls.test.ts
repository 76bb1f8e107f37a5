import assert from "node:assert/strict";
import { test } from "node:test";
import { TestServer } from "keelson/testing";
import pearls, { REGROW_SECONDS } from "./pearls.ts";

test("of two who reach for one oyster, only the first gets a pearl, and another grows", async () => {
  const server = new TestServer({ plugins: [pearls] });
  const ada = await server.join("ada", { roundTripMs: 20 });
  const bob = await server.join("bob", { roundTripMs: 400, jitterMs: 40 });
  bob.player.teleport(ada.player.position);
  const target = server.world.spawn("oyster", ada.player.position).id;

  const tries = [ada, bob].map(({ game }) => game.act("open_oyster", { target }));
  assert.deepEqual(await server.wait(Promise.all(tries)), [
    { ok: true },
    { ok: false, reason: "already_done" },
  ]);
  assert.equal(ada.game.me.fields.pearls, 1);
  assert.equal(bob.game.entities.get(ada.player.id)?.fields.pearls, undefined, "a pouch is private");

  await server.run({ seconds: REGROW_SECONDS });
  assert.deepEqual(await server.wait(bob.game.act("open_oyster", { target })), { ok: true });
});
