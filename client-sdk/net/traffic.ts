import type { Room } from "@colyseus/sdk";
import { clamp } from "../../shared/geometry.ts";

/** A client's simulated lag and byte counts, which carry over from one connection to the next. */
export interface Traffic {
  /** Round-trip ms to add, and how far either side of that each trip may fall. */
  lag: { ms: number; jitterMs: number };
  bytesReceived: number;
  bytesSent: number;
}

/** A WebSocket message, as the SDK's `onmessage` gets it. */
type Frame = { data: ArrayBuffer };

/** Runs some work after the simulated lag. */
type DelayQueue = (work: () => void) => void;

/** Lag is capped far past playable, because a delayed message holds a timer, which keeps the process alive. */
const MAX_LAG_MS = 5000;

/** Clamps a requested lag. A value that is not a number counts as 0. */
export function lagOf(ms: number, jitterMs: number): Traffic["lag"] {
  const bounded = (value: number): number => clamp(Number(value) || 0, 0, MAX_LAG_MS);
  return { ms: bounded(ms), jitterMs: bounded(jitterMs) };
}

/**
 * Counts a socket's bytes each way, and delays them by the simulated lag. Incoming messages go to `receive` in place of
 * the SDK. Returns the incoming queue, for other events that must keep their order with the messages.
 */
export function interceptTraffic(
  { connection }: Pick<Room, "connection">,
  traffic: Traffic,
  receive: (frame: Frame) => void,
): DelayQueue {
  const [down, up] = [delayQueue(traffic), delayQueue(traffic)];
  connection.events.onmessage = (frame: Frame) => {
    traffic.bytesReceived += frame.data.byteLength;
    down(() => receive(frame));
  };
  const send = connection.send.bind(connection);
  connection.send = (data) => {
    traffic.bytesSent += data.byteLength;
    // Copied, because the SDK writes its next message into the same buffer.
    const bytes = new Uint8Array(data);
    up(() => connection.isOpen && send(bytes));
  };
  return down;
}

/** One direction of a slow link. Like TCP, it never lets a message overtake another. */
function delayQueue(traffic: Traffic): DelayQueue {
  const waiting: { at: number; work: () => void }[] = [];
  const wait = (): void => {
    if (waiting[0]) setTimeout(release, Math.max(0, waiting[0].at - performance.now()));
  };
  const release = (): void => {
    do {
      waiting[0]?.work();
      waiting.shift();
    } while (waiting[0] && waiting[0].at <= performance.now());
    wait();
  };
  return (work) => {
    const { ms, jitterMs } = traffic.lag;
    if (ms <= 0 && waiting.length === 0) return work();
    waiting.push({ at: performance.now() + (ms + jitterMs * (2 * Math.random() - 1)) / 2, work });
    if (waiting.length === 1) wait();
  };
}
