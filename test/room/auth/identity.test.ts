import jwt from "jsonwebtoken";
import { expect, test } from "vitest";
import { matchmake, nextLoss, worldOn } from "../../support/harness.ts";
import { startServer, until } from "../../support/server.ts";

test("a guest comes back to its spot on deck after a restart, however far the boat has gone, or ashore if it sank", async () => {
  const first = await startServer();
  const game = await first.join({ name: "Ada" });
  const { boat } = await worldOn(first).boatWith("chair", game.me.id);
  await until(() => game.me.platform);
  const { id, localPosition } = game.me;
  const { token } = game;
  await game.leave();
  await worldOn(first).patch(boat.id, { x: 600, z: 0 });
  await first.close();

  const second = await startServer({ dataDir: first.dataDir });
  const back = await second.join({ token });
  expect([back.me.id, back.me.platform?.id, back.me.fields.name]).toEqual([id, boat.id, "Ada"]);
  expect(back.me.localPosition).toEqual(localPosition);
  expect(back.me.position.x).toBeCloseTo(600, 1);

  await back.leave();
  await worldOn(second).patch(boat.id, { health: 0 });
  const ashore = await second.join({ token });
  expect([ashore.me.id, ashore.me.platform]).toEqual([id, undefined]);
  expect(ashore.terrain.isLand(ashore.me.position)).toBe(true);
});

test("there is no built-in secret: one server's token means nothing to another", async () => {
  const first = await startServer();
  const game = await first.join();
  await game.leave();
  await first.close();
  await expect((await startServer()).join({ token: game.token })).rejects.toMatchObject({
    code: "unauthorized",
  });
});

test("a second login replaces the first, and a burst of them leaves one", async () => {
  const server = await startServer({ maxPlayers: 1 });
  const first = await server.join();
  const loss = nextLoss(first);
  const second = await server.join({ token: first.token });
  expect([await loss, first.connection, second.me.id]).toEqual(["replaced", "closed", first.me.id]);

  const burst = await Promise.allSettled(
    Array.from({ length: 5 }, () => server.join({ token: first.token })),
  );
  const games = [second, ...burst.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []))];
  await until(() => games.filter((game) => game.connection !== "closed").length === 1);
  expect(await worldOn(server).all("player")).toMatchObject([{ id: first.me.id }]);
});

test("a game's own JWTs name the player, and bad ones are refused", async () => {
  const server = await startServer({ jwtSecret: "the game's", allowGuests: false });
  const first = await server.join({ token: jwt.sign({ sub: "7", name: "Ada" }, "the game's") });
  expect(first.me.fields.name).toBe("Ada");
  expect((await server.join({ token: jwt.sign({ id: 7 }, "the game's") })).me.id).toBe(first.me.id);

  for (const [token, words] of [
    [undefined, "admits no guests"],
    [jwt.sign({ sub: "7" }, "another's"), "not one that this server signed"],
    [jwt.sign({ sub: "7" }, "", { algorithm: "none" }), "not one that this server signed"],
    [jwt.sign({ sub: "7" }, "the game's", { expiresIn: -1 }), "expired"],
    [jwt.sign({}, "the game's"), "names no player"],
  ] as const) {
    const { status, body } = await matchmake(server.url, { token });
    expect([status, body.error]).toEqual([401, expect.stringContaining(words)]);
  }
});

test("a game's own check admits, refuses and passes on logins, and is told the true world", async () => {
  const server = await startServer({
    authenticate({ token, world }) {
      if (world === "club" && token !== "member") throw new Error("members only");
      return token === "member" ? { id: "m", name: "Member" } : undefined;
    },
  });
  expect((await server.join({ world: "club", token: "member" })).me.fields.name).toBe("Member");
  expect((await server.join()).me.fields.name).toBe("guest");
  await expect(server.join({ world: "club" })).rejects.toThrow("members only");
  const { roomId } = (await matchmake(server.url, { world: "club", token: "member" })).body;
  expect((await matchmake(server.url, {}, `joinById/${roomId}`)).status).toBe(401);
});
