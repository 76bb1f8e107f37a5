import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Server } from "@colyseus/core";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { MAX_MESSAGE_BYTES } from "../shared/protocol.ts";
import { demoRoutes } from "./http/demo.ts";
import { colyseusLogger } from "./log.ts";
import { attach, createRuntime, type KeelsonOptions } from "./mount.ts";

export interface RunningServer {
  /** Where clients connect, and where the browser game is. */
  url: string;
  /** Saves every world and stops. Rejects if one could not be saved. */
  close(): Promise<void>;
}

/** Starts a whole server: worlds, HTTP routes and the browser game. Colyseus allows one at a time in a process. */
export async function serve(options: KeelsonOptions = {}): Promise<RunningServer> {
  const runtime = await createRuntime(options);
  const { settings, log } = runtime;
  const http = createServer();
  const server = new Server({
    transport: new WebSocketTransport({ server: http, maxPayload: MAX_MESSAGE_BYTES }),
    publicAddress: settings.publicAddress,
    logger: colyseusLogger(log),
    greet: false,
    gracefullyShutdown: false,
    express: (app) => {
      app.disable("x-powered-by").use(mounted.routes, demoRoutes());
    },
  });
  const mounted = attach(server, runtime);

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= (async () => {
      await server.gracefullyShutdown(false);
      http.closeAllConnections();
      await mounted.close();
    })();
    return closing;
  };

  try {
    // Colyseus neither resolves nor rejects when the port is taken, so the socket's own events decide.
    await Promise.all([once(http, "listening"), server.listen(settings.port, settings.host)]);
  } catch (error) {
    await close();
    throw whyNotListen(error, settings.host, settings.port);
  }
  const { address, port } = http.address() as AddressInfo;
  const host = ["0.0.0.0", "::"].includes(address) ? "localhost" : address;
  const url = `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
  log.info({ url }, `Keelson is listening on ${url}`);
  return { url, close };
}

function whyNotListen(error: unknown, host: string, port: number): unknown {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "EADDRINUSE") return new Error(`PORT ${port} is already in use on ${host}`);
  if (code === "EACCES") return new Error(`PORT ${port} needs privileges that this process lacks`);
  if (code === "EADDRNOTAVAIL" || code === "ENOTFOUND" || code === "EAI_AGAIN")
    return new Error(`HOST ${host} is not an address of this machine`);
  return error;
}
