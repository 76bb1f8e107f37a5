import type { InputHandle } from "@colyseus/sdk";
import { INPUT_MARGIN_MS } from "../../client-sdk/motion/clock-sync.ts";
import { RESEND_SHARE } from "../../client-sdk/motion/input-buffer.ts";
import { BURST_PINGS, PING_EVERY_MS } from "../../client-sdk/motion/movement-controller.ts";
import type { ActionResult } from "../../shared/actions.ts";
import type { ClientTuning, JoinOptions } from "../../shared/protocol.ts";
import { MoveInput } from "../../shared/schema.ts";
import { TICK_HZ, TICK_MS } from "../../shared/time.ts";
import type { BotClient } from "./bot-client.ts";
import type { ConnectionMeter } from "./connection-meter.ts";
import { RawConnection } from "./raw-connection.ts";

/** What a server tells a client as it joins. */
export interface Welcome extends Pick<ClientTuning, "patchRate" | "inputLapseSeconds"> {
  id: number;
  tick: number;
}

/** A bot that sends what the client library would, and decodes nothing after the state that tells it who it is. */
export class LightClient implements BotClient {
  readonly id: number;
  readonly #socket: RawConnection;
  readonly #firstTick: number;
  readonly #ticksPerPatch: number;
  readonly #resendMs: number;
  #input: InputHandle<MoveInput> | undefined;
  #resend: NodeJS.Timeout | undefined;
  #pings: NodeJS.Timeout | undefined;
  #roundTripMs = 0;

  /** Rejects with a `Failure`. */
  static async join(meter: ConnectionMeter, options: JoinOptions): Promise<LightClient> {
    const socket = await RawConnection.join(
      meter,
      { ...options, steadyMotion: true, packedTerrain: true },
      true,
    );
    const { state, serializer } = socket.room;
    const tuning: ClientTuning = JSON.parse(state.tuning);
    const client = new LightClient(socket, { ...tuning, id: state.me, tick: state.tick });
    // Thousands of first views would otherwise be most of a worker's memory.
    state.entities.clear();
    serializer.teardown();
    return client;
  }

  constructor(socket: RawConnection, { id, tick, patchRate, inputLapseSeconds }: Welcome) {
    this.id = id;
    this.#socket = socket;
    this.#firstTick = tick;
    this.#ticksPerPatch = TICK_HZ / patchRate;
    this.#resendMs = inputLapseSeconds * RESEND_SHARE * 1000;
    this.#ping(BURST_PINGS);
  }

  get present(): boolean {
    return this.#socket.open;
  }

  move(dx: number, dz: number): void {
    this.#input ??= this.#socket.room.input({ type: MoveInput });
    const { data } = this.#input;
    if (data.x === dx && data.z === dz) return;
    data.x = dx;
    data.z = dz;
    this.#send();
    clearInterval(this.#resend);
    if (dx === 0 && dz === 0) {
      clearInterval(this.#pings);
      this.#pings = undefined;
    } else {
      this.#resend = setInterval(() => this.#send(), this.#resendMs);
      this.#pings ??= setInterval(() => this.#ping(1), PING_EVERY_MS);
    }
  }

  act(action: string, args: unknown): Promise<ActionResult> {
    return this.#socket.act(action, args);
  }

  /** Stamps the input with the tick at which it will have arrived, reckoned by counting patches. */
  #send(): void {
    if (!this.#input) return;
    const { patches, patchedAt } = this.#socket;
    const aheadMs = performance.now() - patchedAt + this.#roundTripMs + INPUT_MARGIN_MS;
    this.#input.data.tick = this.#firstTick + patches * this.#ticksPerPatch + Math.ceil(aheadMs / TICK_MS);
    this.#input.send();
  }

  #ping(times: number): void {
    this.#socket.room.ping((ms) => {
      this.#roundTripMs = ms;
      // The SDK forgets its callback just after calling it, and with it any ping started from there.
      if (times > 1) queueMicrotask(() => this.#ping(times - 1));
    });
  }
}
