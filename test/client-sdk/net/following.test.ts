import type { ConnectOptions } from "keelson/client";
import { TestServer } from "keelson/testing";
import { expect, onTestFinished, test } from "vitest";
import { connectOver } from "../../../client-sdk/connect.ts";
import { KeelsonError } from "../../../client-sdk/errors.ts";
import type { Connector } from "../../../client-sdk/net/transport.ts";
import { SimulatedLink } from "../../../server/testing/link.ts";
import { IN_TRANSIT, SHUTTING_DOWN, TRAVELLING } from "../../../shared/protocol.ts";

// How a client joins again, against a scripted server. Whole journeys are in ../travel.test.ts.

const DEPARTED = new KeelsonError("world_stopped", TRAVELLING);
const UNDER_WAY = new KeelsonError("unavailable", IN_TRANSIT);

/** Every join gets the next of `refusals`, or else leads to `sea-1`. */
function scripted() {
  const server = new TestServer({ name: "sea-1" });
  const refusals: KeelsonError[] = [];
  const joins: { world: string | undefined; at: number }[] = [];
  const links: SimulatedLink[] = [];
  const connector: Connector = async ({ world, name }) => {
    joins.push({ world, at: server.now });
    if (refusals[0]) throw refusals.shift();
    const link = new SimulatedLink(server.host, {}, server.clock);
    links.push(link);
    return link.join({ key: "ada", name, token: "ada" }, {});
  };
  async function join(options: ConnectOptions = {}) {
    const all = { world: "sea-*", token: "ada", ...options };
    const game = await server.wait(connectOver(connector, all, server.clock, "scripted"));
    onTestFinished(() => game.leave());
    const states: unknown[] = [];
    game.on("connection", (state, error) => states.push([state, game.travelling, error?.code]));
    return { game, states };
  }
  return { server, refusals, joins, join, end: (error?: KeelsonError) => links.at(-1)!.cut(error) };
}

test("a traveller joins again at once, by its world's name, also with reconnectMs 0", async () => {
  const { server, joins, join, end } = scripted();
  const { game, states } = await join({ reconnectMs: 0 });
  const at = server.now;
  end(DEPARTED);
  await server.until(() => game.connection === "connected");
  expect(joins).toEqual([
    { world: "sea-*", at: 0 },
    { world: "sea-1", at },
  ]);
  expect(states).toEqual([
    ["reconnecting", true, "world_stopped"],
    ["connected", false, undefined],
  ]);
});

test("joins that find the character in transit are repeated at one pace, and leave the backoff as it was", async () => {
  const { server, refusals, joins, join, end } = scripted();
  const { game, states } = await join();
  refusals.push(...Array(6).fill(UNDER_WAY), DEPARTED);
  const start = server.now;
  end(DEPARTED);
  await server.until(() => game.connection === "connected");
  expect(joins.slice(1).map(({ at }) => at - start)).toEqual([0, 250, 500, 750, 1000, 1250, 1500, 1750]);
  expect(states).toHaveLength(2);

  const lostAt = server.now;
  end();
  await server.until(() => game.connection === "connected");
  expect(joins.at(-1)!.world).toBe("sea-1");
  expect(joins.at(-1)!.at - lostAt).toBeLessThanOrEqual(130);
});

test.each([
  new KeelsonError("unreachable", "nothing answers"),
  new KeelsonError("unavailable", SHUTTING_DOWN),
])("a journey that meets $code goes on as a lost connection", async (fault) => {
  const { server, refusals, join, end } = scripted();
  const { game, states } = await join();
  refusals.push(UNDER_WAY, fault, fault);
  end(DEPARTED);
  await server.until(() => game.connection === "connected");
  expect(states).toEqual([
    ["reconnecting", true, "world_stopped"],
    ["reconnecting", false, fault.code],
    ["connected", false, undefined],
  ]);
});

test("a journey that never ends is given up", async () => {
  const { server, refusals, join, end } = scripted();
  const { game, states } = await join({ reconnectMs: 0 });
  refusals.push(...Array(1000).fill(UNDER_WAY));
  end(DEPARTED);
  await server.until(() => game.connection === "closed", { seconds: 61 });
  expect(server.now).toBeGreaterThan(60_000);
  expect(states.at(-1)).toEqual(["closed", false, "unavailable"]);
});

test("leaving as a journey starts makes no further join", async () => {
  const { server, joins, join, end } = scripted();
  const { game } = await join();
  game.on("connection", () => void game.leave());
  end(DEPARTED);
  await server.run({ seconds: 2 });
  expect([game.connection, game.travelling, joins.length]).toEqual(["closed", false, 1]);
});

test.each(["sea-*", "sea-1", "dock-1"])(
  "a login that is reconnecting gives way to a later one, which reached its character by the name %s",
  async (world) => {
    const { server, refusals, join, end } = scripted();
    const earlier = await join();
    refusals.push(...Array(3).fill(new KeelsonError("unreachable", "nothing answers")));
    end();
    await server.until(() => refusals.length === 0);
    const later = await join({ world });
    await server.run({ seconds: 5 });
    expect(earlier.states.at(-1)).toEqual(["closed", false, "replaced"]);
    expect(later.states).toEqual([]);
  },
);
