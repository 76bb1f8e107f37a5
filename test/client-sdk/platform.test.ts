import { expect, test } from "vitest";
import { BAD_LINK, startNet } from "../netsim/net.ts";

async function facingABoat(patchRate: number) {
  const net = startNet({ patchRate });
  const boat = net.world.spawn("boat", { x: 25, z: 2 });
  const { game, body, transport } = await net.join("a", BAD_LINK, { movementPrediction: true });
  body.teleport({ x: 17, z: 2 });
  await net.draw([game], 3);
  const log: string[] = [];
  game.on("got_on_platform", () => log.push("on"));
  game.on("got_off_platform", () => log.push("off"));
  const draw = (seconds: number) =>
    net.draw([game], seconds, () => {
      const { x, z, rotation } = game.pose(game.me);
      expect(x + z + rotation).not.toBeNaN();
    });
  game.move(1, 0);
  return { net, boat, game, body, transport, log, draw };
}

test.each([1, 5, 30])("a hop boards once, at %i patches a second", async (patchRate) => {
  const { boat, game, log, draw } = await facingABoat(patchRate);
  await draw(5);
  expect(log).toEqual(["on"]);
  expect(game.platform?.id).toBe(boat.id);
});

test.each([1, 5, 30])(
  "a teleport in mid-hop leaves no platform, at %i patches a second",
  async (patchRate) => {
    const { net, game, body, log, draw } = await facingABoat(patchRate);
    await net.until(() => body.hasTag("hopping"));
    game.move(0, 0);
    body.teleport({ x: 0, z: 0 });
    await draw(3);
    expect(game.platform).toBeUndefined();
    expect(["", "on,off"]).toContain(log.join());
  },
);

test("a reconnection aboard fires no platform event", async () => {
  const { boat, game, transport, log, draw } = await facingABoat(15);
  await draw(3);
  transport().cut();
  await draw(3);
  expect(log).toEqual(["on"]);
  expect([game.connection, game.platform?.id]).toEqual(["connected", boat.id]);
});

test("a server that stalls in mid-hop does not take the landing back", async () => {
  const { net, body, log, draw } = await facingABoat(15);
  await net.until(() => body.hasTag("hopping"));
  net.hooks.paused = true;
  await draw(2);
  net.hooks.paused = false;
  await draw(3);
  expect(log).toEqual(["on"]);
});
