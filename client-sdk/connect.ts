import { type Clock, systemClock } from "./clock.ts";
import { Game } from "./game.ts";
import { webSocketConnector } from "./net/colyseus-transport.ts";
import type { Connector } from "./net/transport.ts";

/** The world to join, as whom, and how to behave on a bad connection. */
export interface ConnectOptions {
  /** The default is `harbour`. A world is made when it is first joined. */
  world?: string;
  /** What other players see. A returning player keeps its old one by default. */
  name?: string;
  /** A `game.token` from before, or the game's own token. Without one, the player is a new guest. */
  token?: string;
  /** Draws the player's own character at its predicted spot. The default is false. */
  movementPrediction?: boolean;
  /** How long one attempt to join may take. The default is 10 s. */
  timeoutMs?: number;
  /** How long to keep trying after the connection is lost. The default is 5 minutes, and 0 never tries. */
  reconnectMs?: number;
}

/**
 * Joins a world on the server at `url`, and resolves once its state has arrived. Rejects with a `KeelsonError` if the
 * address is not an HTTP or WebSocket URL, the server cannot be reached in time, or it refuses the join.
 */
export async function connect(url: string, options: ConnectOptions = {}): Promise<Game> {
  return connectOver(webSocketConnector(url), options);
}

/** @internal */
export async function connectOver(
  connector: Connector,
  options: ConnectOptions,
  clock: Clock = systemClock,
): Promise<Game> {
  const { world, name, token, timeoutMs = 10_000, reconnectMs = 300_000 } = options;
  const join = { world, name, token };
  const traffic = { lag: { ms: 0, jitterMs: 0 }, bytesReceived: 0, bytesSent: 0 };
  const transport = await connector(join, traffic, timeoutMs);
  const game = new Game(transport, { connector, join, traffic, timeoutMs, reconnectMs, clock });
  game.movementPrediction = options.movementPrediction ?? false;
  return game;
}
