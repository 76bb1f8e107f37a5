import { closest } from "fastest-levenshtein";
import type { ConnectOptions } from "../../client-sdk/connect.ts";
import type { Settings } from "../config/settings.ts";
import type { WorldOptions } from "../sim/simulation.ts";
import type { WorldTypeOptions } from "../worlds/types.ts";
import type { Lag } from "./link.ts";

/**
 * The worlds of a `TestServer`, and the settings that bear on them. The environment is not read. The default map is
 * `open-sea`. For a Tiled map, give the `map` that `loadMap` returns.
 */
export interface TestServerOptions
  extends WorldOptions,
    Partial<Pick<Settings, "maxPlayers" | "viewRadius" | "patchRate" | "graceSeconds">> {
  /** The name of the first world, which is `server.world`. The default is `test`. */
  name?: string;
  /** The types of world, as `serve` takes them. The first pattern that matches a world's name gives its settings. */
  worldTypes?: Readonly<Record<string, WorldTypeOptions>>;
}

/** How a client joins a `TestServer`: its link's lag, and the options of `connect` that need no login. */
export interface TestClientOptions
  extends Lag,
    Pick<
      ConnectOptions,
      "name" | "movementPrediction" | "reconnectMs" | "steadyMotion" | "adaptivePatchRate"
    > {
  /** The world to join, or a wildcard for a quick match. The default is the server's first world. */
  world?: string;
  /** Joins as a guest, and not as one of the game's own accounts. */
  guest?: boolean;
  /** Stands for the `data` that a game's `authenticate` returns, which plugins read as `accountOf(player).data`. */
  data?: unknown;
}

export const SERVER_OPTIONS =
  "name map seed plugins without tuning worldTypes maxPlayers viewRadius patchRate graceSeconds".split(" ");
export const CLIENT_OPTIONS =
  "world guest data roundTripMs jitterMs name movementPrediction reconnectMs steadyMotion adaptivePatchRate".split(
    " ",
  );

/** An option that did nothing would let a test pass without the lag or the limit that it names. */
export function checkOptions(options: object, known: string[]): void {
  const slip = Object.keys(options).find((key) => !known.includes(key));
  if (slip) throw new Error(`There is no option ${slip}. Did you mean ${closest(slip, known)}?`);
}
