import { TestServer } from "keelson/testing";
import { expect, test, vi } from "vitest";

test.each([true, false])(
  "a world that is held up keeps its clients, who see no patch until it goes on (steady motion: %s)",
  async (steadyMotion) => {
    const server = new TestServer();
    const { game, player, link } = await server.join("ana", { steadyMotion, roundTripMs: 60 });
    game.move(0, 0.5);
    await server.run({ seconds: 1 });
    server.paused = true;
    await server.run({ seconds: 0.2 });
    const [heard, { tick }, { bytes }] = [vi.fn(), game, link];
    for (const event of ["patch", "connection"]) game.on(event, heard);
    await server.draw([game], { seconds: 10 }, () => server.host.sendKeepAlives());
    expect([heard.mock.calls, game.tick]).toEqual([[], tick]);
    expect(link.bytes - bytes).toBeLessThan(10 * 20);

    server.paused = false;
    game.move(0, 0);
    await server.draw([game], { seconds: 3 });
    expect(game.connection).toBe("connected");
    expect(game.me.position.z).toBeCloseTo(player.position.z, 2);
  },
);
