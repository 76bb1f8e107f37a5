import type { CloseReason, JoinRefusal } from "../shared/protocol.ts";

export type ErrorCode =
  | JoinRefusal
  | CloseReason
  /** The address is not a URL. */
  | "bad_url"
  /** Nothing answered there, or what did is not a Keelson server. */
  | "unreachable"
  | "timeout"
  | "connection_lost";

/** Why a connection could not be made, or has ended. */
export class KeelsonError extends Error {
  override readonly name = "KeelsonError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
