import express, { type RequestHandler, Router } from "express";
import { InputError } from "../config/problems.ts";
import type { SendCommand } from "../room/backend/commands.ts";
import { CommandError } from "../sim/backend-call.ts";
import { reasonOf } from "../store/errors.ts";

/**
 * Adds a game's own HTTP routes to `app`, which is an Express router. It is called once, before the server listens, and
 * may be async. The routes come after Keelson's own, and before the page. They are open to anyone, so check who calls.
 *
 * `command` sends a plugin's command to a world. `express` is the server's own copy of Express, so that a game can use
 * `express.json()` without installing it. A route that throws is answered with status 500, and the error is logged. A
 * `CommandError` gets the status that the admin API gives it.
 *
 * Where `routes` is asked for, a ready-made Express router, app or middleware will do too. Middleware is known by
 * having three parameters, `(request, response, next)`.
 *
 * @example
 * export const routes: Routes = (app, { command }) => {
 *   app.get("/scores/:world", async (request, response) => {
 *     response.json(await command(request.params.world, "scores"));
 *   });
 * };
 */
export type Routes = (app: Router, server: { command: SendCommand; express: typeof express }) => unknown;

/** A `Router` here would be a second kind of function, and TypeScript would then not infer the parameters of `Routes`. */
type RoutesOption = Routes | Pick<Router, "stack">;

const MIDDLEWARE_PARAMETERS = 3;

/** Express's routers and apps take three parameters too. */
const isMiddleware = (value: unknown): value is RequestHandler =>
  typeof value === "function" && value.length >= MIDDLEWARE_PARAMETERS;

/** @internal */
export interface GameRoutes {
  router: Router;
  /** Gives the routes a server to send their commands to. */
  connect(command: SendCommand): void;
}

/** @internal Makes a game's own routes, ahead of its server. Throws if the game's function fails, or adds none. */
export async function gameRoutes(routes: RoutesOption | undefined): Promise<GameRoutes> {
  let send: SendCommand = () => Promise.reject(new CommandError("unavailable", "the server is not running"));
  return {
    router: await routerOf(routes, (...args) => send(...args)),
    connect(command) {
      send = command;
    },
  };
}

async function routerOf(routes: RoutesOption | undefined, command: SendCommand): Promise<Router> {
  const app = Router();
  if (routes === undefined) return app;
  if (isMiddleware(routes)) return app.use(routes);
  const usage = "routes is called as (app, { command }), and middleware must take (request, response, next)";
  try {
    const returned = await (routes as Routes)(app, { command, express });
    if (returned !== app && isMiddleware(returned)) app.use(returned);
  } catch (cause) {
    const advice = cause instanceof TypeError && app.stack.length === 0 ? `; ${usage}` : "";
    throw new InputError(`routes failed: ${reasonOf(cause)}${advice}`, { cause });
  }
  if (app.stack.length === 0) throw new InputError(`routes added no route: ${usage}`);
  return app;
}
