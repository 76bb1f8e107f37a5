import type { CloseReason, JoinRefusal } from "../shared/protocol.ts";

/** Why a join was refused, why the server closed the connection, or what the client itself found wrong. */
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
