import type { Tuning } from "./tuning.ts";

export const ROOM_NAME = "world";
export const DEFAULT_WORLD = "harbour";
export const WORLD_NAME = /^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/;
/** A world's name in which one `*` stands for any text, as a quick match is asked for. */
export const WORLD_WILDCARD = /^(?=.{1,64}$)(?:[A-Za-z0-9][A-Za-z0-9_.-]*)?\*[A-Za-z0-9_.-]*$/;
export const MAX_NAME_LENGTH = 32;

/** The largest message that a client may send. */
export const MAX_MESSAGE_BYTES = 4096;

/** An input may ask for a tick this far ahead; one that asks for more waits only this long. */
export const MAX_INPUT_LEAD_TICKS = 45;

/** A client that asked for steady motion is sent a patch once this many ticks have passed with none, so that it can tell a still world from a dead link. */
export const MAX_QUIET_TICKS = 16;

/** The request that carries an `ActRequest` and is answered with an `ActionResult`. */
export const ACT_REQUEST = "act";

/** The message that answers an `act` that was sent as a plain message with an `id`. It holds that `id` and the `ActionResult`. */
export const ANSWER_MESSAGE = "answer";

/** The message that carries the `WireEvent`s since the last patch. It follows that patch. */
export const EVENTS_MESSAGE = "events";

/** The message that gives the bytes of a large first state, just before it, to a client that asked for packed terrain. */
export const DOWNLOAD_MESSAGE = "download";

/** The time that a first state is given to arrive, at 64 kbit/s. A WebSocket shows no progress within a message. */
export const downloadSeconds = (bytes: number): number => bytes / 8000;

/** The other forms of the state that a client can ask for as it joins. */
export interface WireOptions {
  /** Steady motion comes as a velocity, and a view in which nothing happens gets few patches. */
  steadyMotion?: boolean;
  /** The terrain comes compressed. */
  packedTerrain?: boolean;
  /** A small change to a long text, such as a shape, comes as an edit. */
  textEdits?: boolean;
  /** A server that is short of CPU may send fewer patches. */
  adaptivePatchRate?: boolean;
  /** The handshake describes every field, and the quantized ones as uint16. The bytes of the state are the same. */
  portableSchema?: boolean;
}

export interface JoinOptions extends WireOptions {
  world?: string;
  name?: string;
  token?: string;
}

export interface ActRequest {
  action: string;
  args?: unknown;
}

export type WireEvent = [name: string, entity: number, data?: unknown];

/** The part of the tuning that a client needs to predict and to draw. */
export type ClientTuning = Pick<Tuning, "walking" | "depth" | "reach"> & {
  /** How long the server holds a direction that is not sent again. */
  inputLapseSeconds: number;
  /** The patches that the server sends in a second, at its full rate. */
  patchRate: number;
  /** How far a player sees, in u. */
  viewRadius: number;
  /** The actions that reach from one deck to another, or between deck and shore. */
  acrossFrames: string[];
  /** The built-in names that the game's plugins have taken for their own, such as `field to`. Keelson's own is then `keelson:to`. */
  keptNames?: readonly string[];
};

/** Why a join was refused, as the error's `code`, which doubles as an HTTP status. Its message starts with the name. */
export const JOIN_REFUSALS = {
  bad_options: 400,
  unauthorized: 401,
  world_full: 409,
  already_open: 409,
  too_large: 413,
  too_many_joins: 429,
  world_refused: 500,
  unavailable: 503,
  too_many_worlds: 507,
} as const;
/** @inline */
export type JoinRefusal = keyof typeof JOIN_REFUSALS;

/** Splits the message of a refused join into its name and its words. */
export function readRefusal(message: string): { refusal: JoinRefusal; detail: string } | undefined {
  const [, name = "", detail = ""] = /^(\w+): (.*)$/s.exec(message) ?? [];
  return Object.hasOwn(JOIN_REFUSALS, name) ? { refusal: name as JoinRefusal, detail } : undefined;
}

/** The detail of a refusal, and of `world_stopped`, when the server is stopping in good order. */
export const SHUTTING_DOWN = "the server is shutting down";

/** The detail of `world_stopped` when the player's character has left for another world. Joining again leads there. */
export const TRAVELLING = "the player is travelling to another world";

/** The detail of `unavailable` while the player's character is in no world. Joining again soon will find it. */
export const IN_TRANSIT = "the player's character is between worlds";

/** Ends the detail of `unavailable` when a join has reached a world that the player's character has left. */
export const JOIN_AGAIN = "join again by name";

/** Why the server closed a connection, as the WebSocket's close code. */
export const CLOSE_CODES = {
  replaced: 4100,
  removed: 4101,
  too_fast: 4102,
  too_slow: 4103,
  world_stopped: 4104,
  bad_message: 4105,
} as const;
/** @inline */
export type CloseReason = keyof typeof CLOSE_CODES;
