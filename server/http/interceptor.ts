import type { EventEmitter } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { matchMaker } from "@colyseus/core";
import { ROOM_NAME } from "../../shared/protocol.ts";
import type { Runtime } from "../room/runtime.ts";
import { type MatchmakingCall, matchmaking } from "./matchmaking.ts";

/**
 * Intercepts matchmaking and malformed URLs ahead of an HTTP server's listeners.
 * It takes over `emit`, because Colyseus puts its own listener
 * first when it starts to listen, and answers matchmaking before Express sees it.
 */
export function installInterceptor(http: EventEmitter, runtime: Runtime): void {
  const answerCall = matchmaking(runtime);
  const emit = http.emit.bind(http);

  function takeRequest(request: IncomingMessage, response: ServerResponse): boolean {
    const url = urlOf(request);
    if (!url) {
      response.writeHead(400, { connection: "close" }).end();
      return true;
    }
    const call = request.method === "POST" ? callIn(url) : undefined;
    if (!call || isForAnotherRoom(call)) return false;
    answerCall(call, request, response).catch((err: unknown) => {
      runtime.log.error({ err }, "A matchmaking request failed");
      response.destroy();
    });
    return true;
  }

  http.emit = (event: string | symbol, ...args: unknown[]): boolean => {
    if (event === "request" && takeRequest(args[0] as IncomingMessage, args[1] as ServerResponse))
      return true;
    if (event === "upgrade" && !urlOf(args[0] as IncomingMessage)) {
      (args[1] as Duplex).destroy();
      return true;
    }
    return emit(event, ...args);
  };
}

/** The URL that Colyseus makes of a request. Colyseus would end the process if that cannot be parsed. */
function urlOf({ headers, url = "" }: IncomingMessage): URL | undefined {
  // A chain of proxies lists one protocol for each.
  const forwarded = headers["x-forwarded-proto"];
  if (forwarded) headers["x-forwarded-proto"] = /^https/i.test(String(forwarded)) ? "https" : "http";
  const text = `http://${headers.host}${url}`;
  const sound = url.startsWith("/") && !/[@/\\?#]|^$/.test(String(headers.host)) && URL.canParse(text);
  return sound ? new URL(text) : undefined;
}

/** Reads the path loosely, so that no other spelling of it avoids the limits. */
function callIn({ pathname }: URL): MatchmakingCall | undefined {
  const [route, method, target, ...rest] = pathname.split("/").filter(Boolean);
  const matches = route === matchMaker.controller.matchmakeRoute && rest.length === 0;
  return matches && method && target ? { method, target } : undefined;
}

/** Only Keelson's room is intercepted, and not those of a game that has mounted it. */
function isForAnotherRoom({ method, target }: MatchmakingCall): boolean {
  const byId = method === "joinById" || method === "reconnect";
  const name = byId
    ? matchMaker.getLocalRoomById(target)?.roomName
    : matchMaker.getAllHandlers()[target]?.name;
  return name !== undefined && name !== ROOM_NAME;
}
