import { randomUUID } from "node:crypto";
import { ClientState, Protocol, ProtocolModifier } from "@colyseus/core";
import type { Client, InputAccessor } from "colyseus";
import {
  CLOSE_CODES,
  type CloseReason,
  DOWNLOAD_MESSAGE,
  downloadSeconds,
  EVENTS_MESSAGE,
  type WireEvent,
} from "../../../shared/protocol.ts";
import type { MoveInput } from "../../../shared/schema.ts";
import { FRAME_BYTES, TIMING_BYTES } from "../../host/replication/replicator.ts";
import type { Transport } from "../../host/session.ts";
import type { Meter } from "../meter.ts";
import { FrameWriter } from "./frame-writer.ts";
import { isSafeFrame } from "./frames.ts";

/** A client with this much waiting to be sent to it, beyond twice its first state, is closed. */
const MAX_BACKLOG_BYTES = 256 * 1024;

/** A client that is this far behind in its reading is closed. */
const MAX_LAG_SECONDS = 6;
const PROBE_SECONDS = 3;

/** How long a client has to confirm its join. */
const JOIN_SECONDS = 10;

/** A client may send this many seconds' worth of messages at once. */
const BURST_SECONDS = 2;

/** How long a closed client has to take its close frame. A slow one has a backlog to get through first. */
const CLOSE_WAIT_MS = 5000;
const SLOW_CLOSE_WAIT_MS = 30_000;

/** Members of the `ws` transport's socket that Colyseus's type leaves out. Other transports may lack them. */
interface Socket {
  bufferedAmount?: number;
  /** The transport's own pings since the last pong. It ends the socket after a few. */
  pingCount?: number;
  ping?(data: string): void;
  close?(code: number, reason: string): void;
  terminate?(): void;
}

interface RoomClock {
  /** In ms. */
  elapsedTime: number;
}

interface TransportOptions {
  inputs: InputAccessor<MoveInput>;
  messagesPerSecond: number;
  patchRate: number;
  meter: Meter;
  clock: RoomClock;
  /** A message has come. It may be an input, which Colyseus has yet to decode. */
  onMessage(): void;
  /** Takes the client out of its room. */
  kick(code: number, reason: string): void;
}

/** A Colyseus client as a transport, with the limits on one connection. */
export class ClientTransport implements Transport {
  /** Why the server closed it, if it did. */
  closedFor: CloseReason | undefined;
  /** Whether the client confirmed its join, and so was sent its whole state. */
  joined = false;
  readonly #client: Client;
  /** The socket is held directly, since a reconnection points the old client at the new socket. */
  readonly #socket: Socket;
  readonly #writer: FrameWriter;
  readonly #options: TransportOptions;
  // Every patch needs these two, so they are kept at hand.
  readonly #meter: Meter;
  readonly #clock: RoomClock;
  #open = true;
  #terminateTimer: NodeJS.Timeout | undefined;
  #backlogLimit = MAX_BACKLOG_BYTES;
  #tokens: number;
  #refilledAt: number;
  /** The ping that has not come back yet. */
  #probe: string | undefined;
  /** Counted in patches and not in ms, so that a server that stalls does not blame its clients. */
  #patchesToCheck: number;
  /** How many more lag checks a client may fail while it downloads a large first state. */
  #spareChecks = 0;
  #probeIsLate = false;

  constructor(client: Client, options: TransportOptions) {
    this.#client = client;
    this.#socket = client.ref as Socket;
    this.#writer = new FrameWriter(client);
    this.#options = options;
    this.#meter = options.meter;
    this.#clock = options.clock;
    this.#tokens = options.messagesPerSecond * BURST_SECONDS;
    this.#refilledAt = performance.now();
    this.#patchesToCheck = JOIN_SECONDS * options.patchRate;
    client.ref.on("message", (data: Buffer) => this.#receive(data));
    client.ref.on("ping", (data: Buffer) => this.#count(data.length));
    client.ref.on("pong", (data: Buffer) => this.#echoed(data));
    client.ref.once("close", () => {
      this.#open = false;
      clearTimeout(this.#terminateTimer);
    });
  }

  /** Hands over the inputs that Colyseus has decoded, each with its number in the client's count. */
  readInputs(take: (input: MoveInput, seq: number) => void): void {
    const { inputs } = this.#options;
    while (inputs.size > 0) {
      const input = inputs.next();
      if (input) take(input, inputs.consumedCount);
    }
  }

  /** Call it for every patch until it returns false. It closes a client that takes too long to confirm its join. */
  awaitJoin(): boolean {
    if (this.joined || this.closedFor || !this.#open) return false;
    if (--this.#patchesToCheck <= 0) this.close("too_slow", `the join was not finished in ${JOIN_SECONDS} s`);
    return true;
  }

  /** Fills in the header of the whole state, which Colyseus sends. With `announce`, the size of a large one goes first. */
  frameWholeState(message: Buffer, announce = false): Buffer {
    this.joined = true;
    // The first ping is at a random time, or clients that joined together would all be pinged in one tick.
    this.#patchesToCheck = Math.ceil(Math.random() * PROBE_SECONDS * this.#options.patchRate);
    // Patches pile up while the state downloads, so a larger state gets a larger backlog.
    this.#backlogLimit = MAX_BACKLOG_BYTES + 2 * message.length;
    this.#spareChecks = Math.floor(downloadSeconds(message.length) / MAX_LAG_SECONDS);
    if (this.#spareChecks > 0) {
      // The first pong sets this back to 0.
      this.#socket.pingCount = Number.NEGATIVE_INFINITY;
      if (announce) this.#client.send(DOWNLOAD_MESSAGE, message.length);
    }
    return message.subarray(this.#fillHeader(message, Protocol.ROOM_STATE, 0));
  }

  sendPatch(message: Buffer, applied: number | undefined): void {
    if (this.closedFor || !this.#open) return;
    if ((this.#socket.bufferedAmount ?? 0) > this.#backlogLimit) {
      this.close("too_slow", "the client is not reading what it is sent");
      return;
    }
    this.#writer.send(message, this.#fillHeader(message, Protocol.ROOM_STATE_PATCH, applied));
    if (--this.#patchesToCheck <= 0) this.#checkLag();
  }

  skipPatch(): void {
    if (!this.closedFor && this.#open && --this.#patchesToCheck <= 0) this.#checkLag();
  }

  /** A ping that is still out means that the client has not read as far as that. */
  get congested(): boolean {
    return (this.#socket.bufferedAmount ?? 0) > 0 || this.#probe !== undefined;
  }

  sendEvents(events: WireEvent[]): void {
    if (!this.closedFor && this.#open) this.#client.send(EVENTS_MESSAGE, events);
  }

  close(reason: CloseReason, detail: string): void {
    // A second login overrules any earlier reason, since it also ends the right to reconnect.
    if (this.closedFor && reason !== "replaced") return;
    const first = this.closedFor === undefined;
    this.closedFor = reason;
    const [code, words] = [CLOSE_CODES[reason], `${reason}: ${detail}`];
    // The kick is deferred, since Colyseus calls `onLeave` at once and a patch may be going out.
    queueMicrotask(() => {
      this.#options.kick(code, words);
      // Colyseus would send the close frame only once Redis had answered.
      if (this.#open) this.#socket.close?.(code, words);
    });
    if (!first || !this.#open) return;
    if (reason !== "world_stopped") this.#meter.refused(reason);
    const wait = reason === "too_slow" ? SLOW_CLOSE_WAIT_MS : CLOSE_WAIT_MS;
    this.#terminateTimer = setTimeout(() => this.#socket.terminate?.(), wait).unref();
  }

  /** Kernels and proxies hide megabytes of backlog. A ping queues behind all of it, so its pong shows the real lag. */
  #checkLag(): void {
    this.#patchesToCheck = MAX_LAG_SECONDS * this.#options.patchRate;
    this.#probeIsLate = this.#probe !== undefined;
    if (this.#probeIsLate) {
      if (this.#spareChecks-- <= 0)
        this.close("too_slow", `the client is more than ${MAX_LAG_SECONDS} s behind in its reading`);
      return;
    }
    if (!this.#socket.ping) return;
    this.#probe = randomUUID();
    this.#socket.ping(this.#probe);
  }

  #echoed(data: Buffer): void {
    if (data.toString() === this.#probe) {
      this.#probe = undefined;
      if (!this.#probeIsLate) this.#spareChecks = 0;
      this.#patchesToCheck = PROBE_SECONDS * this.#options.patchRate;
    } else if (!this.closedFor) {
      this.#count(data.length);
    }
  }

  /** Writes Colyseus's header, and returns where in the message that starts. */
  #fillHeader(message: Buffer, code: number, applied: number | undefined): number {
    const start = applied === undefined ? FRAME_BYTES + TIMING_BYTES : FRAME_BYTES;
    message[start] = applied === undefined ? code : code | ProtocolModifier.TIMED;
    if (applied !== undefined) {
      message.writeUInt32LE(this.#clock.elapsedTime >>> 0, start + 1);
      message.writeUInt32LE(applied >>> 0, start + 5);
    }
    this.#meter.bytesSent += message.length - start;
    return start;
  }

  #receive(data: Buffer): void {
    this.#count(data.byteLength);
    if (!this.closedFor && !isSafeFrame(data)) this.close("bad_message", "a message could not be read");
    // Colyseus's listener comes after this one, and ignores a client that is leaving.
    if (this.closedFor) this.#client.state = ClientState.LEAVING;
    else this.#options.onMessage();
  }

  #count(bytes: number): void {
    const { messagesPerSecond } = this.#options;
    const now = performance.now();
    const earned = ((now - this.#refilledAt) / 1000) * messagesPerSecond;
    this.#tokens = Math.min(messagesPerSecond * BURST_SECONDS, this.#tokens + earned) - 1;
    this.#refilledAt = now;
    this.#meter.bytesReceived += bytes;
    if (this.#tokens < 0) this.close("too_fast", `the limit is ${messagesPerSecond} messages a second`);
  }
}
