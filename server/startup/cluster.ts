import { RedisDriver } from "@colyseus/redis-driver";
import { RedisPresence } from "@colyseus/redis-presence";
import type { MatchMakerDriver, Presence } from "colyseus";
import { type Command, Redis, type RedisOptions } from "ioredis";
import type { Logger } from "pino";
import type { ClusterPresence } from "../room/worlds/liveness.ts";
import { reasonOf } from "../store/errors.ts";
import { checkRedis } from "./redis-check.ts";

const SILENCE_MS = 3000;
const PING_MS = 1000;
const LONGEST_RETRY_MS = 1000;
/** How long after this process has reconnected the others may still be doing so. */
const RECONNECTING_MS = SILENCE_MS + 2 * LONGEST_RETRY_MS;
/** A refused command is sent again within a second, so a refusal that has not come again for this long is over. */
const REFUSAL_LASTS_MS = 1500;

/** Answers that mean "not now", as in a failover, with the memory full, or while a password is being changed. */
const PASSING_ERRORS = /^(READONLY|LOADING|BUSY|OOM|MASTERDOWN|MISCONF|NOREPLICAS|NOAUTH|WRONGPASS|NOPERM)\b/;
/** ioredis sends these anew on each connection. */
const HANDSHAKE = ["auth", "select", "client", "info"];
const RECONNECT_AND_RESEND = 2;

// Colyseus leaves many of its commands unawaited, so one that failed would end the process, and its driver would
// remember a failed search for ever. So commands never fail here: they wait until Redis is back.
const OPTIONS: RedisOptions = {
  maxRetriesPerRequest: null,
  connectTimeout: SILENCE_MS,
  socketTimeout: SILENCE_MS,
  disconnectTimeout: 100,
  retryStrategy: (attempt) => Math.min(attempt * 100, LONGEST_RETRY_MS),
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
  await checkRedis(url, 2 * SILENCE_MS);

  const connections: Redis[] = [];
  const guarded = new WeakSet<Command>();
  let refusal = { reason: "", at: Number.NEGATIVE_INFINITY };
  let reconnectedAt = Number.NEGATIVE_INFINITY;

  function reconnectOnError(
    error: Error & { command?: { name: string } },
  ): false | typeof RECONNECT_AND_RESEND {
    if (!PASSING_ERRORS.test(error.message) || HANDSHAKE.includes(error.command?.name ?? "")) return false;
    refusal = { reason: reasonOf(error), at: performance.now() };
    return RECONNECT_AND_RESEND;
  }

  class Connection extends Redis {
    constructor(options: RedisOptions = {}) {
      super(url, { ...OPTIONS, reconnectOnError, ...options });
      connections.push(this);
      this.on("error", (error: unknown) => log.debug(`Redis: ${reasonOf(error)}`));
      this.once("ready", () => this.on("ready", () => (reconnectedAt = performance.now())));
    }

    override duplicate(options?: RedisOptions): Redis {
      return new Connection(options);
    }

    /** After a refused log-in ioredis would fail every waiting command, with an error that holds the password. */
    override recoverFromFatalError(_: Error, error: Error): void {
      refusal = { reason: reasonOf(error), at: performance.now() };
      this.disconnect(true);
    }

    /** Commands that Colyseus's timers send after the shutdown must not fail either. */
    override sendCommand(command: Command, stream?: never): unknown {
      // A command comes through here again each time that it is resent.
      if (!guarded.has(command)) {
        guarded.add(command);
        const { reject } = command;
        command.reject = (error) => {
          // The arguments that ioredis adds would be printed with a rejection that nobody handles.
          Object.assign(error, { command: { name: command.name } });
          if (error.message !== "Connection is closed.") reject(error);
        };
      }
      return super.sendCommand(command, stream);
    }
  }

  const isRefusing = (): boolean => performance.now() - refusal.at < REFUSAL_LASTS_MS;
  const outage = (): string | undefined => {
    if (isRefusing()) return "Redis refuses this server's commands";
    return connections.every(({ status }) => status === "ready") ? undefined : "Redis cannot be reached";
  };
  let reported: string | undefined;
  const watch = setInterval(() => {
    const problem = outage();
    if (problem !== reported) {
      const detail = isRefusing() ? { reason: refusal.reason } : {};
      if (problem) log.error(detail, `${problem}. Worlds play on, but nobody can join one`);
      else log.info("Redis is back");
    }
    reported = problem;
    // Only a connection that is waiting for an answer notices silence.
    for (const each of connections) if (each.status === "ready") each.ping().catch(() => undefined);
  }, PING_MS).unref();

  const presence: ClusterPresence = new RedisPresence(new Connection());
  presence.othersMayBeReconnecting = () =>
    outage() !== undefined || performance.now() - reconnectedAt < RECONNECTING_MS;
  const driver = new RedisDriver(new Connection());
  return {
    presence,
    driver,
    outage,
    close() {
      clearInterval(watch);
      for (const each of connections) each.disconnect();
    },
  };
}
