import { Game } from "./game.ts";
import { dialer } from "./net/colyseus-line.ts";
import type { Dial } from "./net/line.ts";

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

/** Joins a world. Rejects with a `KeelsonError`. */
export async function connect(url: string, options: ConnectOptions = {}): Promise<Game> {
  return connectOver(dialer(url), options);
}

/** @internal */
export async function connectOver(dial: Dial, options: ConnectOptions): Promise<Game> {
  const {
    world,
    name,
    token,
    movementPrediction = false,
    timeoutMs = 10_000,
    reconnectMs = 300_000,
  } = options;
  const join = { world, name, token };
  const wire = { lag: { ms: 0, jitterMs: 0 }, bytesReceived: 0, bytesSent: 0 };
  const game = new Game(await dial(join, wire, timeoutMs), { dial, join, wire, timeoutMs, reconnectMs });
  game.movementPrediction = movementPrediction;
  return game;
}
