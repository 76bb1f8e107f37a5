import type { IncomingMessage, ServerResponse } from "node:http";
import { createAuthContext, ErrorCode, matchMaker, ServerError } from "@colyseus/core";
import { z } from "zod";
import type { CallContext } from "../room/auth/admission.ts";
import type { Origin } from "../room/limits/shares.ts";
import { Refused, withTimeout } from "../room/refusal.ts";
import type { Runtime } from "../room/runtime.ts";
import { parseArguments } from "../sim/kernel/commands/empty-tables.ts";
import { addressReader, viaUnlistedProxy } from "./client-address.ts";
import { JoinLimiter } from "./join-limiter.ts";

/** The limit on a join's body: twice the longest token. */
const MAX_JOIN_BODY_BYTES = 16 * 1024;

/** The time to answer a join: under the 9 s that deploy/nginx.conf waits, and the 10 s that a client does. */
const ANSWER_MS = 8500;

const anyObject = z.record(z.string(), z.unknown());

export interface MatchmakingCall {
  method: string;
  /** A room's name or id, as the method needs. */
  target: string;
}

type Handler = (call: MatchmakingCall, request: IncomingMessage, response: ServerResponse) => Promise<void>;

/**
 * Answers matchmaking calls as Colyseus's own route does, but within limits. That route reads a body of any size,
 * waits for ever, and takes a client's word for its address.
 */
export function matchmaking(runtime: Runtime): Handler {
  const { joinsPerMinute, trustedProxies } = runtime.settings;
  const addressOf = addressReader(trustedProxies);
  const limiter = new JoinLimiter(joinsPerMinute);
  let warned = false;

  function originOf(request: IncomingMessage): Origin {
    const address = addressOf(request);
    const proxy = viaUnlistedProxy(request, address);
    if (proxy && !warned) {
      warned = true;
      runtime.log.warn(
        { address },
        "A proxy that TRUSTED_PROXIES does not list is forwarding joins, so all its clients count as one address",
      );
    }
    return { address, proxy };
  }

  return async (call, request, response) => {
    const { controller } = matchMaker;
    const headers = new Headers(request.headers as Record<string, string>);
    const answer = (status: number, body: unknown): void => {
      const cors = { ...controller.DEFAULT_CORS_HEADERS, ...controller.getCorsHeaders(headers) };
      // Some engines' clients cannot read a chunked answer, which is what `writeHead` would make of it.
      for (const [name, value] of Object.entries(cors)) response.setHeader(name, value);
      response.statusCode = status;
      response.setHeader("content-type", "application/json").end(JSON.stringify(body));
    };
    try {
      const origin = originOf(request);
      const { address } = origin;
      const wait = address === undefined ? 0 : limiter.attempt(address);
      if (wait > 0) {
        response.setHeader("retry-after", wait);
        throw new Refused("too_many_joins", `an address may try ${joinsPerMinute} a minute; wait ${wait} s`);
      }
      // For the other methods, `admit` checks the bans.
      const banned = call.method === "reconnect" && runtime.bans.whyNot(undefined, address);
      if (banned) throw banned;
      const outage = runtime.outage();
      if (outage) throw new Refused("unavailable", outage);
      answer(200, await withTimeout(ANSWER_MS, reserveSeat(call, request, headers, origin)));
    } catch (error) {
      const { code, message } = explain(error, runtime);
      answer(code, { code, error: message });
    }
  };
}

async function reserveSeat(
  call: MatchmakingCall,
  request: IncomingMessage,
  headers: Headers,
  origin: Origin,
): Promise<unknown> {
  const { method, target } = call;
  const options = parseOptions(await readBody(request));
  if (method === "reconnect" && !(options.reconnectionToken && typeof options.reconnectionToken === "string"))
    throw new Refused("bad_options", "reconnectionToken must be text");
  const req = new Request(`http://localhost/matchmake/${method}/${target}`, { method: "POST", headers });
  const context: CallContext = { ...createAuthContext({ headers, req }), origin };
  const seat = await matchMaker.controller.invokeMethod(method, target, options, context);
  // A new guest's character may travel before the state, which holds the token, has been sent.
  return { ...seat, token: context.guestToken };
}

function readBody(request: IncomingMessage): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    request
      .on("data", (chunk: Buffer) => {
        if (bytes > MAX_JOIN_BODY_BYTES) return;
        bytes += chunk.length;
        if (bytes <= MAX_JOIN_BODY_BYTES) chunks.push(chunk);
        else reject(new Refused("too_large", `the join options may have ${MAX_JOIN_BODY_BYTES} bytes`));
      })
      .on("end", () => resolve(Buffer.concat(chunks).toString()))
      .on("error", () => reject(new Refused("bad_options", "the request was cut short")));
  });
}

function parseOptions(body: string): Record<string, unknown> {
  try {
    const { data } = parseArguments(anyObject, JSON.parse(body || "{}") ?? {});
    if (data) return data;
  } catch {
    // Invalid JSON is refused below, as is JSON that is not an object.
  }
  throw new Refused("bad_options", "the join options must be a JSON object");
}

function explain(error: unknown, { meter, log }: Runtime): ServerError {
  let refused = Refused.in(error);
  if (!refused) {
    // Colyseus's own refusals, such as an unknown room id, have codes that are HTTP statuses too.
    const named = error instanceof ServerError && error.code !== ErrorCode.MATCHMAKE_UNHANDLED;
    if (named && error.code >= 400 && error.code < 600) return error;
    log.warn({ err: error }, "Matchmaking failed");
    refused = new Refused("unavailable", "the world could not be reached");
  }
  meter.refused(refused.refusal);
  return refused;
}
