import type { ErrorRequestHandler, RequestHandler } from "express";
import type { Logger } from "pino";
import { Refused } from "../room/refusal.ts";
import { CommandError } from "../sim/backend-call.ts";
import { StoreError } from "../store/index.ts";

export class HttpError extends Error {
  readonly status: number;
  readonly reason: string;

  constructor(status: number, reason: string, message: string) {
    super(message);
    this.status = status;
    this.reason = reason;
  }
}

export const noSuchRoute: RequestHandler = () => {
  throw new HttpError(404, "no_such_route", "there is no such route");
};

const COMMAND_STATUS: Record<CommandError["reason"], number> = {
  malformed: 400,
  unknown_command: 404,
  plugin_error: 500,
  world_refused: 500,
  shut_off: 503,
  queue_full: 503,
  reports_full: 503,
  unavailable: 503,
  too_many_worlds: 507,
};

function explain(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (error instanceof CommandError)
    return new HttpError(COMMAND_STATUS[error.reason], error.reason, error.message);
  if (error instanceof Refused) return new HttpError(error.code, error.refusal, error.detail);
  if (error instanceof StoreError) return new HttpError(503, "unavailable", "the database cannot be reached");
  // These come from Express and its body parser.
  const { status = 500, type, limit } = (error ?? {}) as { status?: number; type?: string; limit?: number };
  if (type === "entity.too.large") return new HttpError(413, "too_large", `a body may have ${limit} bytes`);
  if (type === "entity.parse.failed") return new HttpError(400, "malformed", "the body is not JSON");
  return status >= 400 && status < 500
    ? new HttpError(status, "malformed", "the request cannot be read")
    : undefined;
}

/** Answers every failure as `{ reason, error }`, and never with a stack. */
export const answerErrors =
  (log: Logger): ErrorRequestHandler =>
  (error, _request, response, _next) => {
    if (response.headersSent) return void response.destroy();
    const known = explain(error);
    if (!known) log.error({ err: error }, "An HTTP request failed");
    const { status, reason, message } = known ?? new HttpError(500, "internal", "the server's log says why");
    response.status(status).json({ reason, error: message });
  };
