import { writeSync } from "node:fs";
import type { Socket } from "node:net";
import { WebSocketClient } from "@colyseus/ws-transport";
import type { Client } from "colyseus";
import { FRAME_BYTES } from "../../host/replication/replicator.ts";

/** The first byte of a frame that holds a whole binary message. */
const BINARY_FRAME = 0x82;

/** A frame's second byte is its length up to this, and `TWO_BYTE_LENGTH` if the length follows. */
const MAX_SHORT_LENGTH = 125;
const TWO_BYTE_LENGTH = 126;

const OPEN = 1;

/** Colyseus replaces this method to simulate latency, and a game may wrap it. Every message must then go through it. */
const PLAIN_RAW = WebSocketClient.prototype.raw;

/** The members of the `ws` library's WebSocket that are needed to write past it. */
interface WebSocket {
  readyState: number;
  /** Empty unless the two ends have agreed on compression. */
  extensions: string;
  _socket?: Socket & { encrypted?: boolean; _handle?: { fd?: number } };
}

/**
 * Sends a client its patches. `ws` would allocate a header for each and write the two as separate buffers, so on
 * Colyseus's own `ws` transport this frames the patch in place and writes it once. Any other transport gets it as usual.
 */
export class FrameWriter {
  readonly #client: Client;
  readonly #webSocket: WebSocket;
  /** Undefined if only the transport may write. A compressing `ws` queues its messages, and a patch must not overtake them. */
  readonly #socket: Socket | undefined;
  /** The socket's file descriptor, or -1 if it has none or its bytes must be encrypted. */
  readonly #descriptor: number;

  constructor(client: Client) {
    this.#client = client;
    this.#webSocket = client.ref as unknown as WebSocket;
    const isPlain = client instanceof WebSocketClient && this.#webSocket.extensions === "";
    const socket = isPlain ? this.#webSocket._socket : undefined;
    this.#socket = socket;
    this.#descriptor = socket?.encrypted ? -1 : (socket?._handle?.fd ?? -1);
  }

  /** Sends a buffer from `start` on. The `FRAME_BYTES` before that may be overwritten. */
  send(buffer: Buffer, start: number): void {
    const length = buffer.length - start;
    const socket = this.#socket;
    if (!socket || length > 0xffff || this.#client.raw !== PLAIN_RAW || this.#webSocket.readyState !== OPEN) {
      this.#client.raw(buffer.subarray(start));
      return;
    }
    const isShort = length <= MAX_SHORT_LENGTH;
    const frame = start - (isShort ? 2 : FRAME_BYTES);
    buffer[frame] = BINARY_FRAME;
    buffer[frame + 1] = isShort ? length : TWO_BYTE_LENGTH;
    if (!isShort) buffer.writeUInt16BE(length, frame + 2);
    const rest = frame + this.#writeAtOnce(socket, buffer, frame);
    // What has to wait counts in the WebSocket's `bufferedAmount`.
    if (rest < buffer.length) socket.write(buffer.subarray(rest));
  }

  /** Hands the kernel what it will take now, unless the stream has bytes waiting, and gives how much that was. It saves the stream's bookkeeping. */
  #writeAtOnce(socket: Socket, buffer: Buffer, start: number): number {
    // A socket that is no longer writable may have closed its descriptor, whose number another file can then get.
    if (this.#descriptor < 0 || !socket.writable || socket.writableLength > 0) return 0;
    try {
      return writeSync(this.#descriptor, buffer, start, buffer.length - start);
    } catch {
      // The stream waits if the kernel is full, and reports any other error in its own way.
      return 0;
    }
  }
}
