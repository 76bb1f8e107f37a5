import { fileURLToPath } from "node:url";
import { distance } from "keelson/sim";
import { expect, test } from "vitest";
import { spawnServer, until } from "../support/server.ts";

const CONFIG = fileURLToPath(new URL("../../examples/train.json", import.meta.url));
const STATION = { x: 32, z: 12 };

test("served from its config file, a client boards, sits and is carried off", async () => {
  const server = await spawnServer({}, ["--config", CONFIG]);
  const game = await server.join();
  const train = await until(() => [...game.entities.values()].find(({ prefab }) => prefab === "train"));
  game.move(train.position.x - game.me.position.x, train.position.z - game.me.position.z);
  await until(() => game.me.platform === train);
  game.move(0, 0);
  await until(async () => (await game.act("sit", { target: train.id })).ok);
  await until(() => distance(game.me.position, STATION) > 6);
  expect(game.me.platform).toBe(train);
  expect(game.me.fields.occupying).toBe("seat");
});
