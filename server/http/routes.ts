import { matchMaker } from "@colyseus/core";
import { Router } from "express";
import type { Runtime } from "../room/runtime.ts";
import type { Directory } from "../room/worlds/directory.ts";
import { adminRoutes } from "./admin-routes.ts";
import { requireToken } from "./admin-token.ts";
import { banRoutes } from "./ban-routes.ts";
import { answerErrors, noSuchRoute } from "./errors.ts";
import { mapArtRoutes } from "./map-art.ts";
import { metrics } from "./metrics.ts";
import { monitorRoutes } from "./monitor.ts";
import { playerRoutes } from "./player-routes.ts";
import { readiness } from "./readiness.ts";

/** Health, readiness, metrics, the map's tiles and the admin routes. */
export function routes(runtime: Runtime, directory: Directory): Router {
  const { settings, log } = runtime;
  return Router()
    .get("/healthz", ({ query }, response) => {
      // With `process`, a proxy finds the server that a WebSocket's path names.
      const ok = query.process === undefined || query.process === matchMaker.processId;
      response.status(ok ? 200 : 404).json({ ok });
    })
    .get("/readyz", readiness(runtime))
    .get("/metrics", metrics(runtime))
    .use(mapArtRoutes(runtime.worldTypes, log))
    .use("/admin/worlds", requireToken(settings.adminToken), adminRoutes(runtime, directory), noSuchRoute)
    .use("/admin/players", requireToken(settings.adminToken), playerRoutes(runtime), noSuchRoute)
    .use("/admin/bans", requireToken(settings.adminToken), banRoutes(runtime), noSuchRoute)
    .use("/admin/monitor", requireToken(settings.adminToken, { fromBrowser: true }), monitorRoutes())
    .use(answerErrors(log));
}
