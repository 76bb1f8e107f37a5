import { type Clock, systemClock } from "./clock.ts";
import { KeelsonError } from "./errors.ts";
import { Game } from "./game.ts";
import { readUrl } from "./net/address.ts";
import { webSocketConnector } from "./net/colyseus-transport.ts";
import { Login } from "./net/login.ts";
import type { Connector } from "./net/transport.ts";

/** The world to join, as whom, and how to behave on a bad connection. */
export interface ConnectOptions {
  /** The default is `harbour`. A world is made when it is first joined. */
  world?: string;
  /** What other players see. A returning player keeps its old one by default. */
  name?: string;
  /**
   * A `game.token` from before, or the game's own token. Without one, the player is a new guest. For tokens that
   * expire, give a function: it is asked before every attempt to join or rejoin.
   */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  /** Calls the join off, so that `connect` rejects with the signal's reason. Once that has resolved, use `game.leave`. */
  signal?: AbortSignal;
  /** Draws the player's own character at its predicted spot. The default is false. */
  movementPrediction?: boolean;
  /**
   * Has the server send steady motion only when it changes, and few patches while nothing in view does. The default is
   * true. With false, `patch` fires at the server's patch rate whatever happens.
   */
  steadyMotion?: boolean;
  /**
   * Lets a server that is short of CPU send fewer patches, down to 7.5 a second, so that it need not slow the game.
   * The default is true. `steadyMotion: false` turns it off too.
   */
  adaptivePatchRate?: boolean;
  /** How long one attempt to join may take. The default is 10 s. A state of 48 kB or more adds its time at 64 kbit/s. */
  timeoutMs?: number;
  /** How long to keep trying after the connection is lost. The default is 5 minutes, and 0 never tries. */
  reconnectMs?: number;
}

/**
 * Joins a world on the server at `url`, and resolves once its state has arrived. `url` is an HTTP or WebSocket address,
 * which may have a path, and in a page may be relative. Of two calls for one player, the later keeps the connection.
 * Rejects with a `KeelsonError` if the address cannot be used, the server cannot be reached in time, or it refuses the join.
 */
export async function connect(url: string, options: ConnectOptions = {}): Promise<Game> {
  const server = readUrl(url);
  return connectOver(webSocketConnector(server), options, systemClock, server);
}

/** @internal */
export async function connectOver(
  connector: Connector,
  options: ConnectOptions,
  clock: Clock = systemClock,
  server?: string,
): Promise<Game> {
  const {
    world,
    name,
    token,
    signal,
    steadyMotion = true,
    adaptivePatchRate = true,
    timeoutMs = 10_000,
    reconnectMs = 300_000,
  } = options;
  if (signal && typeof signal.addEventListener !== "function")
    throw new KeelsonError("bad_options", "signal must be an AbortSignal, such as a controller's signal");
  const traffic = { lag: { ms: 0, jitterMs: 0 }, bytesReceived: 0, bytesSent: 0 };
  const wire = { steadyMotion, adaptivePatchRate: steadyMotion && adaptivePatchRate };
  const login = new Login({ world, name, token, ...wire, connector, server, traffic, timeoutMs, clock });
  try {
    const game = new Game(await login.join(signal), { login, traffic, reconnectMs, clock });
    game.movementPrediction = options.movementPrediction ?? false;
    return game;
  } catch (error) {
    login.end();
    throw error;
  }
}
