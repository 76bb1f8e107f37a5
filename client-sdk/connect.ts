import { type Clock, systemClock } from "./clock.ts";
import { KeelsonError } from "./errors.ts";
import { Game } from "./game.ts";
import { readUrl } from "./net/address.ts";
import { webSocketConnector } from "./net/colyseus-transport.ts";
import { isUnderWay } from "./net/journey.ts";
import { Login } from "./net/login.ts";
import type { Connector, Transport } from "./net/transport.ts";

/** How often `connect` tries to catch up with a character that is travelling. */
const MAX_FIRST_JOINS = 4;

/** The world to join, as whom, and how to behave on a bad connection. */
export interface ConnectOptions {
  /**
   * The default is `harbour`. A world is made when it is first joined. A wildcard, such as `sea-*`, asks for a quick
   * match. If the player's character has left the world, the join leads to where it is now. `game.world` says where that is.
   */
  world?: string;
  /**
   * What other players see, in up to 32 characters. Show it as text, never as HTML. By default a returning player keeps
   * its name, and a new one is called `guest`.
   */
  name?: string;
  /**
   * An earlier `game.token`, or the game's own token. Without one, the player is a new guest.
   *
   * A token given as text is used again for each rejoin, so a drop after it has expired closes the game with
   * `unauthorized`. For tokens that expire, give a function, which is called before every attempt to join or rejoin. If
   * the function returns nothing, the last token is used, or the player is a new guest. If it throws during a rejoin,
   * it is called again. To stop that, throw `new KeelsonError("unauthorized", "signed out")`.
   */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  /**
   * Cancels the join, so that `connect` rejects with the signal's reason. It has no effect once `connect` has resolved.
   * React's StrictMode runs an effect twice: in the clean-up, abort the signal, and call `game.leave()` if the game has
   * arrived.
   */
  signal?: AbortSignal;
  /** Draws the player's own character at its predicted spot. The default is false. */
  movementPrediction?: boolean;
  /**
   * Has the server send a steady motion once, and again only when it changes. The default is true.
   *
   * The `position` of a moving entity may then be 0.002 u from the server's, and that of its rider twice as far. At
   * rest it is as exact as the wire allows. While nothing in view changes, a patch comes only about twice a second.
   * Changes, events and the confirmation of an input are not delayed.
   *
   * A program that counts time by patches can set this to false, and then gets every patch.
   */
  steadyMotion?: boolean;
  /**
   * Lets a server that is short of CPU send fewer patches, down to 7.5 a second, so that it need not slow the game. The
   * default is true. `steadyMotion: false` turns it off too.
   *
   * At a lower rate the library draws a little further in the past. It gets there by running its clock 8% slow for
   * about a second, so nothing jumps. Answers and events are not delayed.
   */
  adaptivePatchRate?: boolean;
  /**
   * How long one attempt to join may take, and one call of the `token` function. The default is 10 s. A first state of
   * 48 kB or more gets this time again, plus its download time at 64 kbit/s.
   */
  timeoutMs?: number;
  /** How long to keep trying after the connection is lost. The default is 5 minutes, and 0 never tries. A player who travels is followed all the same. */
  reconnectMs?: number;
}

/**
 * Joins a world on the server at `url`, and resolves once the world's state has arrived.
 *
 * `url` is an `http`, `https`, `ws` or `wss` address, and may have a path. In a page it may be relative, starting with
 * `/` or `.`. So in a Discord activity, `/.proxy/api` and `wss://ID.discordsays.com/.proxy/api` are the same server.
 * There, an address on another host goes through `/.proxy/colyseus`, as in Colyseus's SDK.
 *
 * On a cluster, the socket goes to the server's `PUBLIC_ADDRESS`. If that fails and `url` has a path, the socket is
 * tried at `url` itself, since such a page may not be allowed to reach another host.
 *
 * If one page or process makes two calls for the same player, world and address, the later call keeps the connection.
 * The earlier gets `replaced`, even while it is joining or reconnecting. Two calls are for the same player if their
 * tokens are equal, or are JWTs that differ only in `iat`, `exp`, `nbf` and `jti`. With other tokens, and between
 * pages, the last socket to reach the server wins. Two calls with no token are two guests.
 *
 * @throws A `KeelsonError` if the address cannot be used, the server cannot be reached in time, or it refuses the join.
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
    const game = new Game(await firstJoin(login, signal), { login, traffic, reconnectMs, clock });
    game.movementPrediction = options.movementPrediction ?? false;
    return game;
  } catch (error) {
    login.end();
    throw error;
  }
}

/** A ship may sail just as its player joins. */
async function firstJoin(login: Login, signal: AbortSignal | undefined): Promise<Transport> {
  for (let joins = 1; ; joins++) {
    try {
      return await login.join(signal);
    } catch (failure) {
      if (!isUnderWay(failure) || joins === MAX_FIRST_JOINS) throw failure;
    }
  }
}
