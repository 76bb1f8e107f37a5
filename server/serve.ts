import nodeCluster from "node:cluster";
import { once } from "node:events";
import { createServer, type Server as HttpServer } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { Server } from "@colyseus/core";
import type { Cluster } from "./cluster.ts";
import { demoRoutes } from "./http/demo.ts";
import { answerErrors, noSuchRoute } from "./http/errors.ts";
import { colyseusLogger } from "./log.ts";
import { attach, createRuntime, type KeelsonOptions } from "./mount.ts";
import { inTime, Refused } from "./room/refusal.ts";
import type { Runtime } from "./room/runtime.ts";
import { createTransport } from "./transport.ts";

/** Once the worlds are saved, neither Redis nor a client is worth a longer wait. */
const GOODBYE_MS = 500;

/** Colyseus's start-up waits 2 s for dead processes, and for ever if Redis fails meanwhile. */
const CLUSTER_START_MS = 15_000;

export interface RunningServer {
  /** Where clients connect, and where the browser game is. */
  url: string;
  /** Saves every world and stops. Rejects if one could not be saved. */
  close(): Promise<void>;
}

let running = false;

/** Starts a whole server: worlds, HTTP routes and the browser game. Colyseus allows one at a time in a process. */
export async function serve(options: KeelsonOptions = {}): Promise<RunningServer> {
  if (running) throw new Error("A server is already running in this process, and Colyseus allows only one");
  running = true;
  let runtime: Runtime | undefined;
  try {
    runtime = await createRuntime(options);
    const { redisUrl } = runtime.settings;
    const cluster = redisUrl
      ? await (await import("./cluster.ts")).joinCluster(redisUrl, runtime.log)
      : undefined;
    return await listen(runtime, cluster);
  } catch (error) {
    await runtime?.store.close();
    running = false;
    throw error;
  }
}

async function listen(runtime: Runtime, cluster: Cluster | undefined): Promise<RunningServer> {
  const { settings, log } = runtime;
  const http = createServer();
  const closeHttp = closerOf(http);
  if (cluster) runtime.outage = cluster.outage;
  const server = new Server({
    transport: createTransport(http),
    presence: cluster?.presence,
    driver: cluster?.driver,
    publicAddress: settings.publicAddress,
    logger: colyseusLogger(log),
    greet: false,
    gracefullyShutdown: false,
    express: (app) => {
      app.disable("x-powered-by").use(mounted.routes, demoRoutes(), noSuchRoute, answerErrors(log));
    },
  });
  const mounted = attach(server, runtime);

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= mounted.close().finally(async () => {
      await inTime(GOODBYE_MS, server.gracefullyShutdown(false)).catch(() => undefined);
      cluster?.close();
      await closeHttp();
      running = false;
    });
    return closing;
  };

  try {
    // Colyseus neither resolves nor rejects when the port is taken, so the socket's own events decide.
    const listening = Promise.all([once(http, "listening"), server.listen(settings.port, settings.host)]);
    await (cluster ? inTime(CLUSTER_START_MS, listening) : listening);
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
  return { url, close };
}

/** Node's own `closeAllConnections` passes over those that have become WebSockets. */
function closerOf(http: HttpServer): () => Promise<void> {
  const sockets = new Set<Socket>();
  http.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  return async () => {
    await inTime(GOODBYE_MS, new Promise((resolve) => http.close(resolve))).catch(() => undefined);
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
