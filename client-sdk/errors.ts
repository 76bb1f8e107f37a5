import type { CloseReason, JoinRefusal } from "../shared/protocol.ts";

/**
 * Why a join was refused, why the server closed the connection, or what the client itself found wrong.
 *
 * | Code | Cause | Retried while reconnecting |
 * |---|---|---|
 * | `bad_url`, `bad_options`, `too_large` | The address, world, name, token or signal is not valid | No |
 * | `unauthorized` | A bad token, a ban, or a world that the server does not offer | No |
 * | `world_refused` | The world's save cannot be loaded | No |
 * | `replaced`, `removed` | The player logged in elsewhere, or an operator removed the player | No |
 * | `unreachable`, `timeout`, `connection_lost`, `unavailable`, `world_stopped` | The network or the server failed | Yes |
 * | `token_failed` | The `token` function threw | Yes |
 * | `world_full`, `too_many_worlds`, `too_many_joins`, `too_fast`, `too_slow`, `bad_message` | A limit of the server was reached | Yes |
 */
export type ErrorCode =
  | JoinRefusal
  | CloseReason
  /** The address is not a URL. */
  | "bad_url"
  /** Nothing answered there, or what did is not a Keelson server. */
  | "unreachable"
  /** The function given as `token` threw. Its error is the `cause`. */
  | "token_failed"
  | "timeout"
  | "connection_lost";

/** Why a connection could not be made, or has ended. */
export class KeelsonError extends Error {
  /** Always `KeelsonError`. */
  override readonly name = "KeelsonError";
  /** The cause, for a program to act on. `message` has it in words. */
  readonly code: ErrorCode;

  /** The library makes these. A game needs to only in its tests, or to throw one from its `token` function. */
  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
