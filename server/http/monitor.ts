import { monitor } from "@colyseus/monitor";
import { type RequestHandler, Router } from "express";
import { isBearer, siteOf } from "./admin-token.ts";
import { HttpError } from "./errors.ts";

/**
 * The only calls that the monitor may make. Its page also offers to edit the state, which only a tick may do. Its route
 * would call any method and read any field of a room, and some of those hold players' tokens.
 */
const ROOM_CALLS = ["disconnect", "broadcast", "_forceClientDisconnect", "_sendMessageToClient"];

/** Keeps the page out of other sites' frames, and from fetching a font from a third party. */
const POLICY = "default-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/**
 * Colyseus's router ends a response only after a write that reports room for more, so it never ends one that is
 * larger than the socket's buffer. Its answers are each one chunk, already in memory, so waiting would save nothing.
 */
const ignoreBackpressure: RequestHandler = (_, response, next) => {
  const write = response.write.bind(response);
  response.write = (chunk: Uint8Array): boolean => {
    write(chunk);
    return true;
  };
  next();
};

/** Colyseus's monitor. The caller puts it behind the token. */
export function monitorRoutes(): Router {
  return Router().use(
    (request, response, next) => {
      // Colyseus lets every site read every answer, with the browser's remembered password.
      response.removeHeader("access-control-allow-origin");
      response.set("content-security-policy", POLICY);
      const { pathname, searchParams } = new URL(`http://localhost${request.url}`);
      if (pathname.includes("call")) {
        if (!searchParams.getAll("method").every((method) => ROOM_CALLS.includes(method)))
          throw new HttpError(403, "closed", `the monitor may only call ${ROOM_CALLS.join(", ")}`);
        // These change things with a GET, which any page can make a browser send.
        if (!isBearer(request) && siteOf(request) !== "same-origin")
          throw new HttpError(403, "closed", "only the monitor's own page may call a room");
      }
      next();
    },
    ignoreBackpressure,
    monitor({ columns: [{ metadata: "world" }, "roomId", "name", "clients", "elapsedTime", "processId"] }),
  );
}
