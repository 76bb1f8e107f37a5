import { Protocol } from "@colyseus/sdk";
import { KeelsonError } from "../../client-sdk/errors.ts";
import { Delay } from "../../client-sdk/net/lag.ts";
import { joinRoom } from "../../client-sdk/net/matchmake.ts";
import { serverClosed, type WorldRoom } from "../../client-sdk/net/socket.ts";
import type { ActionResult } from "../../shared/actions.ts";
import { ACT_REQUEST, type JoinOptions } from "../../shared/protocol.ts";
import { within } from "../waiting.ts";
import type { Gauge } from "./gauge.ts";
import { JOIN_TIMEOUT_MS } from "./hand.ts";

/** The high bits of a message's first byte are flags. */
const CODE_MASK = 0x1f;
const LEAVE_WAIT_MS = 2000;

/** Checks, a second apart, that may find no patch before the line counts as dead. The client library allows as many. */
const MAX_QUIET_CHECKS = 4;

interface Frame {
  data: ArrayBuffer;
}

/** A connection to any Colyseus room that counts and times its patches, and throws them away unread. */
export class BlindSocket {
  readonly room: WorldRoom;
  open = true;
  patches = 0;
  patchedAt = performance.now();
  readonly #gauge: Gauge;
  readonly #readsState: boolean;
  readonly #watch: NodeJS.Timeout;
  #quietChecks = 0;
  #arrival: { resolve(): void; reject(error: KeelsonError): void } | undefined;

  /** Resolves once the whole state has come. With `readsState`, that alone is decoded. Rejects with a `Failure`. */
  static join(gauge: Gauge, options: JoinOptions, readsState: boolean): Promise<BlindSocket> {
    const { url } = gauge.ledger.plan;
    return gauge.join(async () => {
      const abort = new AbortController();
      const joining = joinRoom(url, options, abort.signal).then(async (room) => {
        const socket = new BlindSocket(room, gauge, readsState);
        await new Promise<void>((resolve, reject) => {
          socket.#arrival = { resolve, reject };
        });
        return socket;
      });
      if (await within(joining, JOIN_TIMEOUT_MS)) return joining;
      abort.abort();
      joining.then((late) => late.leave()).catch(() => undefined);
      throw new KeelsonError("timeout", `${url} did not answer in ${JOIN_TIMEOUT_MS} ms`);
    });
  }

  private constructor(room: WorldRoom, gauge: Gauge, readsState: boolean) {
    this.room = room;
    this.#gauge = gauge;
    this.#readsState = readsState;
    room.reconnection.enabled = false;
    room.onLeave((code, words) => this.#lose(whyClosed(code, words)));
    this.#tap();
    this.#watch = setInterval(() => {
      if (++this.#quietChecks > MAX_QUIET_CHECKS)
        this.#lose(new KeelsonError("connection_lost", "The server has gone silent"));
    }, 1000);
    gauge.leave = () => this.leave();
  }

  act(action: string, args: unknown): Promise<ActionResult> {
    return this.#gauge.act(action, () =>
      this.room.request(ACT_REQUEST, { action, args }).catch(() => ({ ok: false, reason: "not_connected" })),
    );
  }

  async leave(): Promise<void> {
    if (!this.open) return;
    this.#end();
    await within(this.room.leave(), LEAVE_WAIT_MS + this.#gauge.wire.lag.ms);
  }

  #end(): void {
    this.open = false;
    this.#gauge.online = false;
    clearInterval(this.#watch);
  }

  #lose(error: KeelsonError): void {
    if (!this.open) return;
    if (this.#arrival) this.#arrival.reject(error);
    else this.#gauge.lost(error);
    this.#end();
    this.room.connection.close();
  }

  #tap(): void {
    const { connection } = this.room;
    const { wire } = this.#gauge;
    const { onmessage } = connection.events;
    const [down, up] = [new Delay(wire), new Delay(wire)];
    const hear = (frame: Frame): void => {
      const code = (new Uint8Array(frame.data)[0] ?? 0) & CODE_MASK;
      if (code === Protocol.ROOM_STATE_PATCH) this.#patched();
      else if (code === Protocol.ROOM_STATE) {
        if (this.#readsState) onmessage?.(frame);
        this.#arrived();
      } else if (code !== Protocol.ROOM_DATA) onmessage?.(frame);
    };
    connection.events.onmessage = (frame: Frame) => {
      wire.bytesReceived += frame.data.byteLength;
      down.run(() => hear(frame));
    };
    const send = connection.send.bind(connection);
    connection.send = (data) => {
      wire.bytesSent += data.byteLength;
      // The SDK writes its next message into the same buffer.
      const bytes = Buffer.from(data);
      up.run(() => connection.isOpen && send(bytes));
    };
  }

  #arrived(): void {
    if (!this.open) return;
    this.patchedAt = performance.now();
    this.#gauge.online = true;
    this.#arrival?.resolve();
    this.#arrival = undefined;
  }

  #patched(): void {
    if (!this.open) return;
    this.patches++;
    this.patchedAt = performance.now();
    this.#quietChecks = 0;
    this.#gauge.patched();
  }
}

function whyClosed(code: number, words: string | undefined): KeelsonError {
  return new KeelsonError(
    serverClosed(code, words)?.code ?? "connection_lost",
    words || `The connection was lost (close code ${code})`,
  );
}
