import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { Redis } from "ioredis";
import { reasonOf } from "../store/errors.ts";
import { withTimeout } from "../store/timeout.ts";

const LOADING_RETRY_MS = 200;

/**
 * Tries each kind of command that Colyseus will send, and throws one line for an operator if Redis refuses any.
 * The cluster's own connections wait out a refusal, which at start-up would be a hang.
 */
export async function checkRedis(url: string, timeoutMs: number): Promise<void> {
  const redis = new Redis(url, { lazyConnect: true, enableReadyCheck: false, retryStrategy: () => null });
  const where = `Redis at ${redis.options.host}:${redis.options.port} (REDIS_URL)`;
  // The commands that a failed connection rejects say only that it is closed.
  let cause: unknown;
  redis.on("error", (error: unknown) => (cause ??= error));
  let connected = false;
  const check = async (): Promise<void> => {
    await redis.connect();
    connected = true;
    for (const [name, ...args] of trialCommands(randomUUID())) await callOnceLoaded(redis, name, args);
    if (cause) throw cause;
  };
  try {
    await withTimeout(timeoutMs, check());
  } catch (error) {
    throw new Error(`Cannot ${connected ? "use" : "connect to"} ${where}: ${reasonOf(cause ?? error)}`);
  } finally {
    redis.disconnect();
  }
}

/** These commands use Colyseus's own keys and prefixes, which an ACL may name, and leave nothing behind. */
const trialCommands = (id: string): [name: string, ...args: string[]][] => [
  ["ping"],
  ["setex", `swept:${id}`, "10", "1"],
  ["exists", `swept:${id}`],
  ["hset", `ch:${id}`, id, "1"],
  ["expire", `ch:${id}`, "10"],
  ["del", `swept:${id}`, `ch:${id}`],
  ["hget", "roomcaches", id],
  ["hmget", "roomcaches", id],
  ["hdel", "roomcaches", id],
  ["hgetall", "roomcount"],
  ["hdel", "roomcount", id],
  ["pubsub", "channels", "p:*"],
  ["publish", `p:${id}`, "0"],
  ["subscribe", `ipc:${id}`, `$${id}`],
  ["unsubscribe", `ipc:${id}`, `$${id}`],
];

async function callOnceLoaded(redis: Redis, name: string, args: string[]): Promise<void> {
  for (;;) {
    try {
      return void (await redis.call(name, args));
    } catch (error) {
      if (!reasonOf(error).startsWith("LOADING")) throw error;
      await pause(LOADING_RETRY_MS);
    }
  }
}
