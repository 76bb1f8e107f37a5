import { createWorld, loadWorld } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import shop from "../../examples/shop.ts";

test("the backend fills a purse that only its owner sees, and hears of each sale", async () => {
  const server = new TestServer({ plugins: [shop] });
  const ana = await server.join("ana", { roundTripMs: 100 });
  const ben = await server.join("ben");
  const buy = () => server.wait(ana.game.act("buy", { item: "oar" }));
  expect([await buy(), await buy(), await buy()]).toEqual([
    { ok: true },
    { ok: true },
    { ok: false, reason: "too_poor" },
  ]);
  const grant = (account: string) => server.command("grant", { account, coins: 6 }, { key: account });
  for (const _ of [1, 2]) expect(await grant("ana")).toEqual({ granted: true, coins: 6, spent: 10 });
  expect(await grant("nobody")).toEqual({ granted: false });
  await expect(server.command("grant", {})).rejects.toMatchObject({ reason: "malformed" });
  expect(await buy()).toEqual({ ok: true });

  expect(ana.game.me.fields).toMatchObject({
    coins: 1,
    spent: 15,
    inventory: expect.stringContaining("oar:1,oar:1,oar:1"),
  });
  const { coins, spent, inventory } = ben.game.entities.get(ana.player.id)!.fields;
  expect([coins, spent, inventory]).toEqual([undefined, 15, undefined]);
  const sale = {
    world: "test",
    name: "sold",
    data: { account: "ana", player: "ana", item: "oar", price: 5 },
  };
  expect(server.world.takeReports()).toMatchObject([sale, sale, sale]);
});

test("a player from before the shop has a purse, even while away", () => {
  const old = createWorld({ map: "open-sea" });
  old.leave(old.join("ana"));
  const world = loadWorld(old.save(), { plugins: [shop] });
  expect(world.runCommand("grant", { account: "ana", coins: 1 })).toMatchObject({ coins: 11 });
});

test("with no room for an item, nothing is paid", () => {
  const world = createWorld({ map: "open-sea", plugins: [shop], tuning: { player: { slots: 3 } } });
  expect(world.act(world.join("ana"), "buy", { item: "oar" })).toEqual({
    ok: false,
    reason: "inventory_full",
  });
  expect(world.runCommand("grant", { account: "ana", coins: 1 })).toMatchObject({ coins: 11 });
  expect(world.takeReports()).toEqual([]);
});
