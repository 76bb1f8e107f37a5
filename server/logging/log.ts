import { Console } from "node:console";
import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import { format } from "node:util";
import { type Logger, pino } from "pino";
import { prettyFactory } from "pino-pretty";

/** Readable on a terminal, and JSON anywhere else or when NODE_ENV is production. */
export function createLog(level: string): Logger {
  const readable = process.stdout.isTTY && process.env.NODE_ENV !== "production";
  if (!readable) return pino({ level });
  const prettify = prettyFactory({ ignore: "pid,hostname", singleLine: true });
  // A console drops what it cannot write. Pino's own writer throws once the terminal has closed, in the middle of saving.
  const terminal = new Console(process.stdout);
  return pino({ level }, { write: (line) => terminal.log(prettify(line).trimEnd()) });
}

/** From now on, output to a terminal or a pipe that has closed is dropped, and does not end the process. */
export function outliveOutput(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  // Node 20 crashes as it exits if it cannot reset a terminal, but passes over a descriptor that is closed.
  const terminals = [0, 1, 2].filter(isatty);
  process.on("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

/** Errors from Colyseus that a client caused, or that our own code reports better. */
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
