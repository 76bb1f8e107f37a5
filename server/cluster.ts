import { once } from "node:events";
import type { MatchMakerDriver, Presence } from "@colyseus/core";
import { RedisDriver } from "@colyseus/redis-driver";
import { RedisPresence } from "@colyseus/redis-presence";
import { type Command, Redis, type RedisOptions } from "ioredis";
import type { Logger } from "pino";
import { reasonOf } from "./store/errors.ts";

const SILENCE_MS = 3000;
const PING_MS = 1000;

/** Answers that mean "not now", as in a failover or with the memory full. */
const PASSING_ERRORS = /^(READONLY|LOADING|BUSY|OOM|MASTERDOWN|MISCONF|NOREPLICAS)\b/;
const RECONNECT_AND_RESEND = 2;

// Colyseus leaves many of its commands unawaited, so one that failed would end the process, and its driver would
// remember a failed search for ever. So commands never fail here: they wait until Redis is back.
const OPTIONS: RedisOptions = {
  maxRetriesPerRequest: null,
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  disconnectTimeout: 100,
  retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
  reconnectOnError: ({ message }) => PASSING_ERRORS.test(message) && RECONNECT_AND_RESEND,
};

/** What Colyseus needs to share its rooms among processes. */
export interface Cluster {
  presence: Presence;
  driver: MatchMakerDriver;
  /** What is wrong, while Redis cannot be used. */
  outage(): string | undefined;
  close(): void;
}

/** Connects to Redis, or throws an error fit for an operator. */
export async function joinCluster(url: string, log: Logger): Promise<Cluster> {
  const connections: Redis[] = [];
  class Connection extends Redis {
    constructor(options: RedisOptions = {}) {
      super(url, { ...OPTIONS, ...options });
      connections.push(this.on("error", (error: unknown) => log.debug(`Redis: ${reasonOf(error)}`)));
    }

    override duplicate(options?: RedisOptions): Redis {
      return new Connection(options);
    }

    /** Nor do those fail that Colyseus's timers send after the shutdown. */
    override sendCommand(command: Command, stream?: never): unknown {
      const { reject } = command;
      command.reject = (error) => {
        if (error.message !== "Connection is closed.") reject(error);
      };
      return super.sendCommand(command, stream);
    }
  }

  const first = new Connection();
  try {
    await once(first, "ready", { signal: AbortSignal.timeout(2 * SILENCE_MS) });
  } catch (error) {
    first.disconnect();
    const { host, port } = first.options;
    throw new Error(`Cannot connect to Redis at ${host}:${port} (REDIS_URL): ${reasonOf(error)}`);
  }

  let down = false;
  const outage = (): string | undefined =>
    connections.every(({ status }) => status === "ready") ? undefined : "Redis cannot be reached";
  const watch = setInterval(() => {
    if (outage() && !down) log.error("Redis cannot be reached. Worlds play on, but nobody can join one");
    if (!outage() && down) log.info("Redis is back");
    down = outage() !== undefined;
    // Only a connection that is waiting for an answer notices silence.
    for (const each of connections) if (each.status === "ready") each.ping().catch(() => undefined);
  }, PING_MS).unref();

  return {
    presence: new RedisPresence(first),
    driver: new RedisDriver(new Connection()),
    outage,
    close() {
      clearInterval(watch);
      for (const each of connections) each.disconnect();
    },
  };
}
