import { Spin, setSockets, socketInWorld, socketsOf, startOccupy } from "keelson/sim";
import { expect, test } from "vitest";
import { startNet } from "./net.ts";

test("a client finds each socket where the server has it, on a turning deck, and knows who holds it", async () => {
  const net = startNet();
  const { game, body } = await net.join("sitter");
  const boat = net.world.spawn("boat", { x: 40, z: 0 });
  boat.add(Spin, { radiansPerSecond: 0.5 });
  const bench = net.world.spawn("bench", { x: 41, z: 1, rotation: 1 });
  setSockets(bench, [...socketsOf(bench), { name: "lamp", x: 0.5, rotation: 2 }]);
  body.teleport({ x: 40, z: 0 });
  await net.pass(200);
  expect(startOccupy(body, bench, { socket: "right" })).toBeUndefined();
  await net.pass(1000);
  await net.freeze();

  const near = (value: number) => expect.closeTo(value, 2);
  const expected = socketsOf(bench).map(({ name, pose, ...local }) => {
    const { x, z, rotation } = socketInWorld(bench, local);
    const holder = name === "right" ? game.me : undefined;
    return { name, pose, local, holder, x: near(x), z: near(z), rotation: near(rotation) };
  });
  expect(expected.map(({ pose }) => pose)).toEqual(["chair", "chair", "chair", null]);
  expect(game.sockets(game.entities.get(bench.id)!)).toEqual(expected);
  expect(game.sockets(game.me)).toEqual([]);
});
