import type { Server } from "node:http";
import { WebSocketTransport } from "@colyseus/ws-transport";
import { MAX_MESSAGE_BYTES } from "../shared/protocol.ts";

/** The transport's pings only clear up after a link's own, which close a silent client sooner and with a reason. */
const PING_INTERVAL_MS = 15_000;

export const createTransport = (server: Server): WebSocketTransport =>
  new WebSocketTransport({ server, maxPayload: MAX_MESSAGE_BYTES, pingInterval: PING_INTERVAL_MS });
