import { Router } from "express";
import type { Directory } from "../room/directory.ts";
import type { Runtime } from "../room/runtime.ts";
import { adminRoutes } from "./admin-routes.ts";
import { requireToken } from "./admin-token.ts";
import { answerErrors } from "./errors.ts";

/** Health, readiness, metrics and the admin routes. */
export function routes(runtime: Runtime, directory: Directory): Router {
  const { settings, log } = runtime;
  return Router()
    .get("/healthz", (_, response) => {
      response.json({ ok: true });
    })
    .use("/admin/worlds", requireToken(settings.adminToken), adminRoutes(runtime, directory))
    .use(answerErrors(log));
}
