import { format } from "node:util";
import { type Logger, pino } from "pino";
import pretty from "pino-pretty";

/** Readable on a terminal, and JSON anywhere else or when NODE_ENV is production. */
export function createLog(level: string): Logger {
  const readable = process.stdout.isTTY && process.env.NODE_ENV !== "production";
  return readable
    ? pino({ level }, pretty({ ignore: "pid,hostname", singleLine: true, sync: true }))
    : pino({ level });
}

/** What Colyseus reports as an error, though a client caused it, or our own code reports it better. */
const ROUTINE = [
  /\b(Refused|ServerError|On(Create|Join|Reconnect)Exception)\b/,
  /seat reservation expired|reconnection denied|hasReservedSeat is not a function/,
  /Max payload size exceeded|Invalid WebSocket frame|msgpackr/,
  /^Error: (listen|getaddrinfo) |^RedisPresence: \w+ connection error/,
];

/** Colyseus logs like the console, and prints every refused join as an error. Our own code logs the real ones. */
export function colyseusLogger(log: Logger): Record<string, (...parts: unknown[]) => void> {
  const child = log.child({ from: "colyseus" });
  const quiet = (...parts: unknown[]): void => child.debug(format(...parts));
  const loud = (...parts: unknown[]): void => {
    const text = format(...parts);
    child[ROUTINE.some((pattern) => pattern.test(text)) ? "debug" : "warn"](text);
  };
  return { trace: quiet, debug: quiet, info: quiet, log: quiet, warn: loud, error: loud };
}
