import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { Server } from "@colyseus/core";
import { WebSocketTransport } from "@colyseus/ws-transport";
import type { Router } from "express";
import type { Logger } from "pino";
import { colyseusLogger } from "../../../server/log.ts";
import { MAX_MESSAGE_BYTES } from "../../../shared/protocol.ts";

const HOST = "127.0.0.1";
const PING_INTERVAL_MS = 15_000;

/**
 * Serves the rooms that `define` adds, on loopback, and returns the address. Keelson and both baselines come through
 * here, so they have the same transport, with the options that `keelson serve` gives it.
 */
export async function listen(log: Logger, define: (server: Server) => Router | undefined): Promise<string> {
  const http = createServer();
  const server = new Server({
    transport: new WebSocketTransport({
      server: http,
      maxPayload: MAX_MESSAGE_BYTES,
      pingInterval: PING_INTERVAL_MS,
    }),
    logger: colyseusLogger(log),
    greet: false,
    gracefullyShutdown: false,
    express: (app) => void (routes && app.use(routes)),
  });
  const routes = define(server);
  await server.listen(0, HOST);
  return `http://${HOST}:${(http.address() as AddressInfo).port}`;
}
