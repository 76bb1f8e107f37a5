import { puncture, setBrake } from "keelson/sim";
import { TestServer } from "keelson/testing";
import { expect, test } from "vitest";
import { stateOf, whyHalted } from "../../../examples/browser-game/ui/boat-state.ts";
import { equip } from "../../sim/scenes.ts";

async function aboard(prefab, rotation = 0) {
  const server = new TestServer();
  const { game, player } = await server.join("ada");
  const boat = server.world.spawn(prefab, { x: 160, z: 0, rotation });
  player.teleport({ x: 159.5, z: -0.5 });
  const card = async () => {
    await server.run({ seconds: 1 });
    const deck = game.entities.get(boat.id);
    const riders = [...game.entities.values()].filter(({ platform }) => platform === deck);
    return [stateOf(deck, riders), whyHalted(deck, riders)];
  };
  return { server, game, player, boat, card };
}

test.each(["grass_boat", "ice_floe"])("a new %s is not said to leak", async (prefab) => {
  const { card } = await aboard(prefab);
  expect(await card()).toEqual(["perishable", ""]);
});

test("a holed boat is said to leak", async () => {
  const { boat, card } = await aboard("boat");
  puncture(boat, { x: 162, z: 0 }, "small");
  expect(await card()).toEqual(["leaking", ""]);
});

test.each([0, Math.PI / 2])(
  "a raft turned by %d names the mast that halts it, and its advice works",
  async (turn) => {
    const { server, game, player, boat, card } = await aboard("plank_raft", turn);
    const plank = { x: 161, z: 1 };
    server.world.spawn("mast", { x: 159.9, z: 1 });
    equip(player, "hammer");
    expect(await card()).toEqual(["", ""]);
    await server.wait(game.act("hammer", { target: boat.id, ...plank }));
    expect(await card()).toEqual([
      "halted",
      "The mast sticks out over the edge. Lay a plank at its foot, or hammer it down.",
    ]);
    await server.wait(game.act("place", { item: "plank_kit", ...plank }));
    expect(await card()).toEqual(["", ""]);
  },
);

test("a mast that is clear of the rim is not blamed for a brake", async () => {
  const { boat, card } = await aboard("sloop");
  setBrake(boat, "moored", true);
  expect(await card()).toEqual(["halted", expect.stringMatching(/^A brake/)]);
});
