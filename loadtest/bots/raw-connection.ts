import { Protocol } from "@colyseus/sdk";
import { KeelsonError } from "../../client-sdk/errors.ts";
import { LEAVE_WAIT_MS } from "../../client-sdk/net/colyseus-transport.ts";
import { isDeparture } from "../../client-sdk/net/journey.ts";
import { reserveSeat, takeSeat } from "../../client-sdk/net/matchmake.ts";
import { interceptTraffic } from "../../client-sdk/net/traffic.ts";
import { serverCloseError, type WorldRoom } from "../../client-sdk/net/websocket.ts";
import type { ActionResult } from "../../shared/actions.ts";
import { ACT_REQUEST, type JoinOptions } from "../../shared/protocol.ts";
import { doneWithin } from "../waiting.ts";
import { JOIN_TIMEOUT_MS } from "./bot-client.ts";
import type { ConnectionMeter } from "./connection-meter.ts";

/** The high bits of a message's first byte are flags. */
const CODE_MASK = 0x1f;
const TIMED = 0x80;

/** Checks, a second apart, that may find no patch before the connection counts as dead. The client library allows as many. */
const MAX_QUIET_CHECKS = 4;

/** A connection to any Colyseus room that counts and times its patches, and throws them away unread. */
export class RawConnection {
  readonly room: WorldRoom;
  open = true;
  /** The tick of the last patch. It stays 0 for a room that is not Keelson's. */
  tick = 0;
  patchedAt = performance.now();
  /** Called when the character leaves for another world. Without it, that counts as a lost connection. */
  onDeparture: (() => void) | undefined;
  readonly #meter: ConnectionMeter;
  readonly #readsState: boolean;
  readonly #silenceTimer: NodeJS.Timeout;
  #patchRate = 0;
  #quietChecks = 0;
  #firstState: { resolve(): void; reject(error: KeelsonError): void } | undefined;

  /** Resolves once the whole state has come. With `readsState`, that alone is decoded. Rejects with a `Failure`. */
  static join(meter: ConnectionMeter, options: JoinOptions, readsState: boolean): Promise<RawConnection> {
    return meter.join(() => RawConnection.open(meter, options, readsState));
  }

  /** Does as `join`, but is not counted as one, and rejects with the error as it is. */
  static async open(
    meter: ConnectionMeter,
    options: JoinOptions,
    readsState: boolean,
  ): Promise<RawConnection> {
    const { url } = meter.metrics.plan;
    const abort = new AbortController();
    const joining = reserveSeat(url, options, abort.signal).then(async (seat) => {
      const socket = new RawConnection(await takeSeat(url, seat, abort.signal), meter, readsState);
      await new Promise<void>((resolve, reject) => {
        socket.#firstState = { resolve, reject };
      });
      return socket;
    });
    if (await doneWithin(joining, JOIN_TIMEOUT_MS)) return joining;
    abort.abort();
    joining.then((late) => late.leave()).catch(() => undefined);
    throw new KeelsonError("timeout", `${url} did not answer in ${JOIN_TIMEOUT_MS} ms`);
  }

  private constructor(room: WorldRoom, meter: ConnectionMeter, readsState: boolean) {
    this.room = room;
    this.#meter = meter;
    this.#readsState = readsState;
    room.reconnection.enabled = false;
    room.onLeave((code, message) => this.#lose(closeError(code, message)));
    this.#intercept();
    this.#silenceTimer = setInterval(() => {
      if (++this.#quietChecks > MAX_QUIET_CHECKS)
        this.#lose(new KeelsonError("connection_lost", "The server has gone silent"));
    }, 1000);
    meter.leave = () => this.leave();
  }

  /** Counts a change of the direction that the bot wants. */
  moved(): void {
    this.#meter.moved();
  }

  act(action: string, args: unknown): Promise<ActionResult> {
    return this.#meter.act(action, () =>
      this.room.request(ACT_REQUEST, { action, args }).catch(() => ({ ok: false, reason: "not_connected" })),
    );
  }

  async leave(): Promise<void> {
    if (!this.open) return;
    this.#end();
    await doneWithin(this.room.leave(), LEAVE_WAIT_MS + this.#meter.traffic.lag.ms);
  }

  #end(): void {
    this.open = false;
    this.#meter.online = false;
    clearInterval(this.#silenceTimer);
  }

  #lose(error: KeelsonError): void {
    if (!this.open) return;
    const follow = isDeparture(error) ? this.onDeparture : undefined;
    if (this.#firstState) this.#firstState.reject(error);
    else if (!follow) this.#meter.lost(error);
    this.#end();
    this.room.connection.close();
    follow?.();
  }

  #intercept(): void {
    const { onmessage } = this.room.connection.events;
    interceptTraffic(this.room, this.#meter.traffic, (frame) => {
      const code = (new Uint8Array(frame.data)[0] ?? 0) & CODE_MASK;
      if (code === Protocol.ROOM_STATE_PATCH) this.#patched(frame.data);
      else if (code === Protocol.ROOM_STATE) {
        if (this.#readsState) onmessage?.(frame);
        this.#gotFirstState();
      } else if (code !== Protocol.ROOM_DATA) onmessage?.(frame);
    });
  }

  #gotFirstState(): void {
    if (!this.open) return;
    if (this.#readsState) {
      this.tick = this.room.state.tick;
      this.#patchRate = JSON.parse(this.room.state.tuning).patchRate;
    }
    this.patchedAt = performance.now();
    this.#meter.online = true;
    this.#firstState?.resolve();
    this.#firstState = undefined;
  }

  #patched(patch: ArrayBuffer): void {
    if (!this.open) return;
    const before = this.tick;
    if (this.#readsState) this.tick = tickOf(new DataView(patch));
    this.#quietChecks = 0;
    // A world that is held up repeats its tick, and that must not hide the gap.
    if (this.#readsState && this.tick === before) return;
    this.patchedAt = performance.now();
    this.#meter.patched(this.tick - before, this.#patchRate);
  }
}

/** Each patch of steady motion starts with its tick, after the header and the field's index. */
function tickOf(patch: DataView): number {
  const header = patch.getUint8(0) & TIMED ? 9 : 1;
  return patch.getUint32(header + 1, true);
}

function closeError(code: number, message: string | undefined): KeelsonError {
  return new KeelsonError(
    serverCloseError(code, message)?.code ?? "connection_lost",
    message || `The connection was lost (close code ${code})`,
  );
}
