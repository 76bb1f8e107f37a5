import { createHook } from "node:async_hooks";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { matchMaker } from "@colyseus/core";
import { connect } from "keelson/client";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { matchmake } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { startServer, until } from "../support/server.ts";
import { SOAK } from "../support/soak.ts";
import { freshDatabase } from "./postgres.ts";
import { startRedis } from "./programs.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

const WORLDS = SOAK ? 500 : 200;

/** `until` has a timeout and an interval of its own. */
const TIMERS_OF_A_WAIT = 2;

/** Counts the timers that are set from now on, whether or not they keep the process alive. */
function watchTimers() {
  const timers = new Set<number>();
  const hook = createHook({
    init: (id, type) => void (type === "Timeout" && timers.add(id)),
    destroy: (id) => void timers.delete(id),
  }).enable();
  onTestFinished(() => void hook.disable());
  return timers;
}

test(`${WORLDS} worlds come and go under Redis, and leave no memory, timer or subscription`, async () => {
  const [databaseUrl, redis, port] = await Promise.all([freshDatabase(), startRedis(), freePort()]);
  const cluster = { databaseUrl, redisUrl: redis.url, port, publicAddress: `127.0.0.1:${port}` };
  const { url } = await startServer({ ...cluster, log: pino({ level: "silent" }) });
  const rooms: WeakRef<object>[] = [];

  async function visit(world: string) {
    const game = await connect(url, { world, reconnectMs: 0 });
    // Some close over a player, and some over a seat that was never taken.
    if (rooms.length % 2 === 0) await game.leave();
    if (rooms.length % 50 === 0) await matchmake(url, { world });
    const room = matchMaker.getLocalRoomById(
      (await matchMaker.findOneRoomAvailable("world", { world })).roomId,
    );
    rooms.push(new WeakRef(room));
    await room.disconnect();
    await game.leave();
  }
  async function churn(count: number) {
    const end = rooms.length + count;
    while (rooms.length < end)
      await Promise.all(Array.from({ length: 10 }, (_, at) => visit(`w${rooms.length + at}`)));
    await expect
      .poll(
        () => {
          collectGarbage();
          return rooms.filter((room) => room.deref()).length;
        },
        { timeout: 60_000, interval: 1000 },
      )
      .toBe(0);
    const channels = await matchMaker.presence.channels("*");
    return { heap: process.memoryUsage().heapUsed, channels };
  }

  const before = await churn(50);
  // The first world has started the timers that last as long as the server.
  const timers = watchTimers();
  const after = await churn(WORLDS);
  expect(after.channels).toEqual(before.channels);
  expect(after.heap - before.heap).toBeLessThan((5 * 1024 * 1024 * WORLDS) / 500);
  // Idle database and HTTP connections have timers of their own for a few seconds.
  await until(() => timers.size <= TIMERS_OF_A_WAIT, 30_000);
  expect(await matchMaker.query({})).toEqual([]);
  expect(matchMaker.stats.local).toEqual({ roomCount: 0, ccu: 0 });
});
