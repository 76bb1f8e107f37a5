import { defineCommand, definePlugin, setShape, shapeOf, shapeText, z } from "keelson/sim";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../fixtures/clients/client-9dba031.js";
import { actWhenAble, worldOn } from "../support/harness.ts";
import { startServer, until } from "../support/server.ts";

const shape = defineCommand({
  name: "shape",
  args: z.object({ id: z.int(), text: z.string().nullable().optional() }),
  run(world, { id, text }) {
    const deck = world.entity(id)!;
    if (text !== undefined) setShape(deck, text === null ? undefined : shapeText.parse(text));
    return shapeOf(deck) ?? null;
  },
});

test("the client of 9dba031 sees each edit of a deck's shape, beside today's client and when it joins late", async () => {
  const server = await startServer({ plugins: [definePlugin({ name: "shapes", commands: [shape] })] });
  const world = worldOn(server);
  const raft = await world.spawn("plank_raft", 100, 0);
  const join = async () => {
    const game = await connect(server.url, { movementPrediction: true });
    onTestFinished(() => game.leave());
    return game;
  };
  const games = [await join(), await server.join()];
  for (const game of games) await world.patch(game.me.id, { x: 99, z: -1 });
  async function expectSeen(text?: string | null) {
    const polygons = await server.command("harbour", "shape", { id: raft.id, text });
    for (const game of games) {
      await until(() => game.entities.has(raft.id));
      await expect
        .poll(() => game.entities.get(raft.id).shape ?? null, { timeout: 20_000 })
        .toEqual(polygons);
    }
    return polygons;
  }
  expect(await expectSeen()).toHaveLength(4);

  // Each client hammers a plank off and puts it back.
  for (const builder of games) {
    await world.patch(builder.me.id, { x: 99.6, z: -0.4 });
    await actWhenAble(builder, "pick_up", { target: (await world.spawn("hammer", 99, -1)).id });
    await actWhenAble(builder, "hammer", { target: raft.id, x: 101, z: 1 });
    expect(await expectSeen()).toHaveLength(3);
    await actWhenAble(builder, "place", { item: "plank_kit", x: 101, z: 1 });
    expect(await expectSeen()).toHaveLength(4);
  }

  const hull = "-3,-3 3,-3 3,3 -3,3";
  expect(await expectSeen(hull)).toHaveLength(1);
  expect(await expectSeen(`${hull};3,-1 9,-1 9,1 3,1`)).toHaveLength(2);
  games.push(await join());
  await world.patch(games[2].me.id, { x: 100, z: 0 });
  expect(await expectSeen()).toHaveLength(2);
  games[2].move(1, 0);
  await until(() => games[2].me.platform?.id === raft.id && games[2].me.localPosition.x > 4);
  games[2].move(0, 0);
  expect(await expectSeen(null)).toBeNull();
});
