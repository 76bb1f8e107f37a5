import { definePlugin, findPlayer } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import { Till, till } from "../support/till.ts";

const LAG = { roundTripMs: 200, jitterMs: 40 };

test("an action takes a round trip, and the same seed gives the same run", async () => {
  async function play(seed: number) {
    const server = new TestServer({ seed });
    const { game, player } = await server.join("ada", LAG);
    const chair = server.world.spawn("chair", player.position);
    const start = server.now;
    expect(await server.wait(game.act("sit", { target: chair.id }))).toEqual({ ok: true });
    expect(server.now - start).toBeGreaterThanOrEqual(120);
    game.move(1, 0);
    await server.run({ seconds: 1 });
    return [server.now, server.world.hash()];
  }
  // At once, since no two servers share a clock.
  const [first, again, other] = await Promise.all([play(1), play(1), play(2)]);
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("a client whose link is cut comes back as the same player on a new link", async () => {
  const server = new TestServer();
  const ada = await server.join("ada", LAG);
  const { link } = ada;
  link.cut();
  expect(ada.game.connection).toBe("reconnecting");
  await server.until(() => ada.game.connection === "connected");
  expect(ada.link).not.toBe(link);
  expect([ada.game.me.id, ada.game.me.fields.name]).toEqual([ada.player.id, "ada"]);
});

test("a full world refuses a join as a real one does", async () => {
  const server = new TestServer({ maxPlayers: 1 });
  await server.join("ada");
  await expect(server.join("bob")).rejects.toMatchObject({ code: "world_full" });
});

test("a plugin's error rejects the call that let the time pass", async () => {
  const faulty = definePlugin({
    name: "faulty",
    on: {
      spawned(entity) {
        if (entity.prefab === "player") throw new Error("the game's own fault");
      },
    },
  });
  await expect(new TestServer({ plugins: [faulty] }).join("ada")).rejects.toThrow("the game's own fault");
});

test("each misuse is refused with its cause", async () => {
  expect(() => (new TestServer().patchRate = 30)).toThrow("must be one of 15, 10, 7.5, not 30");
  expect(() => new TestServer({ patchRate: 7 })).toThrow("patchRate must be a divisor of 30");
  const server = new TestServer();
  await expect(server.join("ada", { roundTripMs: -1 })).rejects.toThrow("roundTripMs");
  await expect(server.run({ seconds: Number.NaN })).rejects.toThrow("Cannot let NaN ms pass");
  await expect(server.until(() => server.now < 0, { seconds: 0.1 })).rejects.toThrow("server.now < 0");
  const running = server.run({ seconds: 1 });
  await expect(server.run({ seconds: 1 })).rejects.toThrow("Time is already passing");
  await running;
});

test("a slip that would make a test pass for nothing is refused", async () => {
  expect(() => new TestServer({ plugin: [] })).toThrow("no option plugin. Did you mean plugins?");
  expect(() => new TestServer({ joinsPerMinute: 1 })).toThrow("no option joinsPerMinute");
  const server = new TestServer();
  await expect(server.join("ada", { roundTrip: 400 })).rejects.toThrow("Did you mean roundTripMs?");
  for (const account of [undefined, "", 7]) await expect(server.join(account)).rejects.toThrow("An account");
  await expect(server.until(async () => false)).rejects.toThrow("promise");
  await expect(server.draw([], 5)).rejects.toThrow("Cannot draw");
});

test("a command or a join that is refused because time is passing has no effect", async () => {
  const server = new TestServer({ plugins: [till] });
  const running = server.run({ seconds: 1 });
  await expect(server.command("grant", { coins: 5 })).rejects.toThrow("Time is already passing");
  await expect(server.join("ada")).rejects.toThrow("Time is already passing");
  await running;
  expect([server.world.resource(Till).coins, findPlayer(server.world, "ada")?.id]).toEqual([0, undefined]);
});
