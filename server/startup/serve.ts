import nodeCluster from "node:cluster";
import { once } from "node:events";
import { createServer, type Server as HttpServer } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { Server } from "@colyseus/core";
import type { Router } from "express";
import { answerErrors, noSuchRoute } from "../http/errors.ts";
import { type GameRoutes, gameRoutes } from "../http/game-routes.ts";
import { pageRoutes } from "../http/page.ts";
import { colyseusLogger } from "../logging/log.ts";
import type { SendCommand } from "../room/backend/commands.ts";
import { Refused, withTimeout } from "../room/refusal.ts";
import type { Runtime } from "../room/runtime.ts";
import { Placement } from "../room/worlds/placement.ts";
import type { Cluster } from "./cluster.ts";
import { attach, createRuntime, type KeelsonOptions } from "./mount.ts";
import { createTransport } from "./transport.ts";

/** How long a shutdown waits for Redis, and then for clients, once the worlds are saved. */
const DISCONNECT_WAIT_MS = 500;

/** Colyseus's start-up waits 2 s for dead processes, and for ever if Redis fails meanwhile. */
const CLUSTER_START_MS = 15_000;

/** A server that `serve` has started. */
export interface RunningServer {
  /** Where clients connect, and where the browser game is. */
  url: string;
  /** Sends a plugin's command to a world, on whichever process has it. */
  command: SendCommand;
  /** Saves every world and stops. Rejects if one could not be saved. A second call returns the same promise. */
  close(): Promise<void>;
}

let running = false;

/**
 * Starts a whole server: worlds, HTTP routes and the browser game. It resolves once it is listening, and handles no signals.
 *
 * @throws If an option or a setting is bad, a world cannot be made from the map and plugins, the database or Redis
 * cannot be used, the port cannot be bound, or a server is already running: Colyseus allows one in a process.
 */
export async function serve(options: KeelsonOptions = {}): Promise<RunningServer> {
  if (running) throw new Error("A server is already running in this process, and Colyseus allows only one");
  running = true;
  let runtime: Runtime | undefined;
  try {
    runtime = await createRuntime(options);
    const page = pageRoutes(runtime.settings);
    const own = await gameRoutes(options.routes);
    const { redisUrl } = runtime.settings;
    const cluster = redisUrl
      ? await (await import("./cluster.ts")).joinCluster(redisUrl, runtime.log)
      : undefined;
    return await listen(runtime, cluster, own, page);
  } catch (error) {
    await runtime?.store.close();
    running = false;
    throw error;
  }
}

async function listen(
  runtime: Runtime,
  cluster: Cluster | undefined,
  own: GameRoutes,
  page: Router,
): Promise<RunningServer> {
  const { settings, log } = runtime;
  const http = createServer();
  const closeHttp = closerOf(http);
  if (cluster) runtime.outage = cluster.outage;
  const placement = cluster && new Placement(runtime, cluster.presence);
  const server = new Server({
    transport: createTransport(http),
    presence: cluster?.presence,
    driver: cluster?.driver,
    selectProcessIdToCreateRoom: placement?.selectProcess,
    publicAddress: settings.publicAddress,
    logger: colyseusLogger(log),
    greet: false,
    gracefullyShutdown: false,
    express: (app) => {
      app.disable("x-powered-by").use(mounted.routes, own.router, page, noSuchRoute, answerErrors(log));
    },
  });
  const mounted = attach(server, runtime, placement);
  own.connect(mounted.command);

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= mounted.close().finally(async () => {
      await withTimeout(DISCONNECT_WAIT_MS, server.gracefullyShutdown(false)).catch(() => undefined);
      cluster?.close();
      await closeHttp();
      running = false;
    });
    return closing;
  };

  try {
    // Colyseus neither resolves nor rejects when the port is taken, so the socket's own events decide.
    const listening = Promise.all([once(http, "listening"), server.listen(settings.port, settings.host)]);
    await (cluster ? withTimeout(CLUSTER_START_MS, listening) : listening);
  } catch (error) {
    const outage = cluster?.outage() ?? "Redis does not answer";
    await close();
    if (error instanceof Refused) throw new Error(`Cannot join the cluster: ${outage} (REDIS_URL)`);
    throw whyNotListen(error, settings.host, settings.port);
  }
  const { address, port } = http.address() as AddressInfo;
  const host = ["0.0.0.0", "::"].includes(address) ? "localhost" : address;
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
  log.info({ url }, `Keelson is listening on ${url}`);
  return { url, command: mounted.command, close };
}

/** Node's own `closeAllConnections` passes over those that have become WebSockets. */
function closerOf(http: HttpServer): () => Promise<void> {
  const sockets = new Set<Socket>();
  http.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  return async () => {
    await withTimeout(DISCONNECT_WAIT_MS, new Promise((resolve) => http.close(resolve))).catch(
      () => undefined,
    );
    for (const socket of sockets) socket.destroy();
  };
}

function whyNotListen(error: unknown, host: string, port: number): unknown {
  const { code } = error as NodeJS.ErrnoException;
  // A worker's error has its own advice already, from `refuseSharedPort`.
  if (code === "EADDRINUSE" && !nodeCluster.isWorker)
    return new Error(`PORT ${port} is already in use on ${host}`);
  if (code === "EACCES") return new Error(`PORT ${port} needs privileges that this process lacks`);
  if (code === "EADDRNOTAVAIL" || code === "ENOTFOUND" || code === "EAI_AGAIN")
    return new Error(`HOST ${host} is not an address of this machine`);
  return error;
}
