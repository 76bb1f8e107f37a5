import { type Client, ClientState, type InputAccessor, Protocol, ProtocolModifier } from "@colyseus/core";
import { CLOSE_CODES, type CloseReason, EVENTS_MESSAGE, type WireEvent } from "../../shared/protocol.ts";
import type { MoveInput } from "../../shared/schema.ts";
import type { Meter } from "./meter.ts";
import type { Link } from "./session.ts";

/** A client with this much waiting to be sent to it, beyond its first state, is closed. */
export const MAX_BACKLOG_BYTES = 256 * 1024;

/** A client may send this many seconds' worth of messages at once. */
const BURST_SECONDS = 2;

/** How long a closed client has to take its close frame before the socket is cut. */
const CLOSE_WAIT_MS = 5000;

/** What the `ws` transport's socket has beyond Colyseus's type. Other transports may lack it. */
interface Socket {
  bufferedAmount?: number;
  terminate?(): void;
}

export interface LinkOptions {
  inputs: InputAccessor<MoveInput>;
  messagesPerSecond: number;
  meter: Meter;
  /** The room's time, in ms. */
  now(): number;
  kick(code: number, reason: string): void;
}

/** A Colyseus client as a link, with the limits on one connection. */
export class ClientLink implements Link {
  /** Why the server closed it, if it did. */
  closedFor: CloseReason | undefined;
  readonly #client: Client;
  readonly #socket: Socket;
  readonly #options: LinkOptions;
  #backlogLimit = MAX_BACKLOG_BYTES;
  #allowance: number;
  #allowanceAt: number;

  constructor(client: Client, options: LinkOptions) {
    this.#client = client;
    this.#socket = client.ref as Socket;
    this.#options = options;
    this.#allowance = options.messagesPerSecond * BURST_SECONDS;
    this.#allowanceAt = options.now();
    client.ref.on("message", (data: { byteLength: number }) => this.#count(data.byteLength));
  }

  get ready(): boolean {
    return this.#client.state === ClientState.JOINED && this.closedFor === undefined;
  }

  readInputs(take: (input: MoveInput, seq: number) => void): void {
    const { inputs } = this.#options;
    while (inputs.size > 0) {
      const input = inputs.next();
      if (input) take(input, inputs.consumedCount);
    }
  }

  /** Fills in the header of the whole state, which Colyseus sends. */
  frameWholeState(message: Buffer): Buffer {
    this.#backlogLimit = MAX_BACKLOG_BYTES + message.length;
    return this.#frame(message, Protocol.ROOM_STATE, 0);
  }

  sendPatch(message: Buffer, applied: number): void {
    if ((this.#socket.bufferedAmount ?? 0) > this.#backlogLimit) {
      this.close("too_slow", "the client is not reading what it is sent");
      return;
    }
    this.#client.raw(this.#frame(message, Protocol.ROOM_STATE_PATCH, applied));
  }

  sendEvents(events: WireEvent[]): void {
    if (this.ready) this.#client.send(EVENTS_MESSAGE, events);
  }

  close(reason: CloseReason, detail: string): void {
    if (this.closedFor) return;
    this.closedFor = reason;
    this.#options.meter.refused(reason);
    // Not in the middle of a patch, since the room hears of the leave at once.
    queueMicrotask(() => this.#options.kick(CLOSE_CODES[reason], `${reason}: ${detail}`));
    const socket = this.#socket;
    const cut = setTimeout(() => socket.terminate?.(), CLOSE_WAIT_MS).unref();
    this.#client.ref.once("close", () => clearTimeout(cut));
  }

  #frame(message: Buffer, code: number, applied: number): Buffer {
    message[0] = code | ProtocolModifier.TIMED;
    message.writeUInt32LE(this.#options.now() >>> 0, 1);
    message.writeUInt32LE(applied >>> 0, 5);
    this.#options.meter.bytesSent += message.length;
    return message;
  }

  #count(bytes: number): void {
    const { messagesPerSecond, meter } = this.#options;
    const now = this.#options.now();
    const earned = (Math.max(0, now - this.#allowanceAt) / 1000) * messagesPerSecond;
    this.#allowance = Math.min(messagesPerSecond * BURST_SECONDS, this.#allowance + earned) - 1;
    this.#allowanceAt = now;
    meter.bytesReceived += bytes;
    if (this.#allowance < 0) this.close("too_fast", `the limit is ${messagesPerSecond} messages a second`);
  }
}
