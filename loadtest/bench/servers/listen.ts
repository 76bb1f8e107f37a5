import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Server } from "@colyseus/core";
import type { Router } from "express";
import type { Logger } from "pino";
import { colyseusLogger } from "../../../server/logging/log.ts";
import { createTransport } from "../../../server/startup/transport.ts";

const HOST = "127.0.0.1";

/**
 * Serves the rooms that `define` adds, on loopback, and returns the address. Keelson and both baselines come through
 * here, so they all have the transport of `keelson serve`.
 */
export async function listen(log: Logger, define: (server: Server) => Router | undefined): Promise<string> {
  const http = createServer();
  const server = new Server({
    transport: createTransport(http),
    logger: colyseusLogger(log),
    greet: false,
    gracefullyShutdown: false,
    express: (app) => void (routes && app.use(routes)),
  });
  const routes = define(server);
  await server.listen(0, HOST);
  return `http://${HOST}:${(http.address() as AddressInfo).port}`;
}
