import cluster from "node:cluster";
import type { Server } from "node:http";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { MAX_MESSAGE_BYTES } from "../../shared/protocol.ts";

/** The transport's pings are only a fallback. `ClientTransport` closes a silent client sooner, and gives a reason. */
const PING_INTERVAL_MS = 15_000;

export const createTransport = (server: Server): WebSocketTransport =>
  new WebSocketTransport({ server, maxPayload: MAX_MESSAGE_BYTES, pingInterval: PING_INTERVAL_MS });

/**
 * `node:cluster` deals one port's connections out among its workers, so half of the clients would miss the process
 * that has their world. This makes a worker bind the port for itself, and the second one fail with the reason.
 */
export function refuseSharedPort(server: Server): void {
  if (!cluster.isWorker) return;
  const listen = server.listen;
  server.listen = (...args: unknown[]): Server => {
    const [port, host, backlog] = args.filter((arg) => typeof arg !== "function");
    const isPort = /^\d+$/.test(String(port));
    const exclusive = [
      { port: Number(port), host, backlog, exclusive: true },
      args.find((arg) => typeof arg === "function"),
    ];
    return Reflect.apply(listen, server, isPort ? exclusive : args);
  };
  server.prependListener("error", (error: NodeJS.ErrnoException & { port?: number }) => {
    if (error.code !== "EADDRINUSE") return;
    error.message =
      `PORT ${error.port} is already in use, and workers of node:cluster or of PM2's cluster mode cannot share one: ` +
      "a client must reach the process that has its world. Run one process, or give each its own PORT and " +
      "PUBLIC_ADDRESS and the same REDIS_URL and DATABASE_URL (docs/cluster.md)";
  });
}
