import { isUtf8 } from "node:buffer";
import express, { type Request, type RequestHandler } from "express";
import type { z } from "zod";
import { withTimeout } from "../room/refusal.ts";
import type { Runtime } from "../room/runtime.ts";
import { describeIssues } from "../sim/kernel/entities/prefab.ts";
import { HttpError } from "./errors.ts";

const MAX_ADMIN_BODY_BYTES = 16 * 1024;
export const CALL_TIMEOUT_MS = 10_000;

/** Reads any body as JSON, since `curl -d` calls it a form. A command's arguments need not be an object. */
export const jsonBodies: RequestHandler = express.json({
  limit: MAX_ADMIN_BODY_BYTES,
  type: () => true,
  strict: false,
});

/** Node reads a header as Latin-1, and most senders write UTF-8. A key must be the same text as it is in code. */
export function commandKeyOf(request: Request): string | undefined {
  const key = request.get("idempotency-key");
  const bytes = Buffer.from(key ?? "", "latin1");
  return key && isUtf8(bytes) ? bytes.toString() : key;
}

export function bodyOf<T>(schema: z.ZodType<T>, request: Request): T {
  const parsed = schema.safeParse(request.body === undefined ? {} : request.body);
  if (!parsed.success) throw new HttpError(400, "malformed", describeIssues(parsed.error));
  return parsed.data;
}

/** Puts a timeout on work that may go through Redis, whose commands wait for as long as it is down. */
export async function reachCluster<T>(runtime: Runtime, work: () => Promise<T>): Promise<T> {
  const outage = runtime.outage();
  if (outage) throw new HttpError(503, "unavailable", outage);
  return withTimeout(CALL_TIMEOUT_MS, work());
}
