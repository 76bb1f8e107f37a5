import type { ConnectOptions, Game } from "keelson/client";
import { type Lag, TestServer, type TestServerOptions } from "keelson/testing";
import { expect, onTestFinished, vi } from "vitest";

// `keelson/testing`, with the parts that it keeps from games laid open: the host, and each link's raw messages.

export type { Lag };

export const NO_LAG = { roundTripMs: 0, jitterMs: 0 };
export const BAD_LINK = { roundTripMs: 200, jitterMs: 40 };

/** A test server, whose time `performance.now` and `Date.now` tell. The test fails if the schema library logs anything. */
export function startNet(options: TestServerOptions = {}) {
  const server = new TestServer(options);
  const { world, host, state, random, clock } = server;
  // Not spies, which would keep a record of every call.
  const realDateNow = Date.now;
  performance.now = Date.now = () => server.now;
  const logged: unknown[] = [];
  for (const level of ["warn", "error"] as const)
    vi.spyOn(console, level).mockImplementation((...line) => logged.push(line));
  onTestFinished(() => {
    Reflect.deleteProperty(performance, "now");
    Date.now = realDateNow;
    vi.restoreAllMocks();
    expect(logged).toEqual([]);
  });

  function startJoin(key: string, lag: Lag, connectOptions: ConnectOptions = {}) {
    const { joining, links } = server.startJoin(key, lag, connectOptions);
    return { joining, transports: links };
  }

  async function join(key: string, lag: Lag = NO_LAG, connectOptions: ConnectOptions = {}) {
    const { joining, transports } = startJoin(key, lag, connectOptions);
    const game = await server.wait(joining);
    return { game, body: world.entity(game.me.id)!, transports, transport: () => transports.at(-1)! };
  }

  /** Stops the world just after a patch, and lets all that is on its way arrive. */
  async function freeze() {
    server.afterPatch = () => {
      server.paused = true;
    };
    await server.until(() => server.paused);
    server.afterPatch = undefined;
    await clock.advance(400);
    return () => {
      server.paused = false;
    };
  }

  return {
    ...{ world, host, state, random, clock, freeze, startJoin, join },
    hooks: server,
    pass: (ms: number) => clock.advance(ms),
    wait: <T>(promise: Promise<T>) => server.wait(promise),
    until: (condition: () => unknown, limitMs = 20_000) =>
      server.until(condition, { seconds: limitMs / 1000 }),
    draw: (games: Game[], seconds: number, each?: (seconds: number) => unknown) =>
      server.draw(games, { seconds }, each),
  };
}
