import type { InputHandle } from "@colyseus/sdk";
import { INPUT_MARGIN_MS } from "../../client-sdk/motion/clock-sync.ts";
import { InputThrottle, isSame, isStill, wireDirection } from "../../client-sdk/motion/input-throttle.ts";
import { BURST_PINGS, PING_EVERY_MS } from "../../client-sdk/motion/movement-controller.ts";
import type { ActionResult } from "../../shared/actions.ts";
import { ORIGIN, type Point } from "../../shared/geometry.ts";
import type { ClientTuning, JoinOptions } from "../../shared/protocol.ts";
import { MoveInput } from "../../shared/schema.ts";
import { TICK_MS } from "../../shared/time.ts";
import type { BotClient } from "./bot-client.ts";
import type { ConnectionMeter } from "./connection-meter.ts";
import { RawConnection } from "./raw-connection.ts";

/** What a server tells a client as it joins. */
export interface Welcome extends Pick<ClientTuning, "inputLapseSeconds"> {
  id: number;
}

/**
 * A bot that costs little to run. It joins with the client library's options, and so receives the same bytes, but
 * decodes only its first state and the tick of each patch. It sends what the library would: an input at each turn, a
 * repeat while the direction is held, and pings while it moves.
 */
export class LightClient implements BotClient {
  readonly id: number;
  readonly #socket: RawConnection;
  readonly #throttle: InputThrottle;
  readonly #sendsEveryChange: boolean;
  readonly #joinedAt = performance.now();
  #wanted: Point = ORIGIN;
  #input: InputHandle<MoveInput> | undefined;
  #nextOffer: NodeJS.Timeout | undefined;
  #pings: NodeJS.Timeout | undefined;
  #roundTripMs = 0;

  /** Rejects with a `Failure`. */
  static async join(meter: ConnectionMeter, options: JoinOptions): Promise<LightClient> {
    const socket = await RawConnection.join(
      meter,
      { ...options, steadyMotion: true, adaptivePatchRate: true, packedTerrain: true, textEdits: true },
      true,
    );
    const { state, serializer } = socket.room;
    const tuning: ClientTuning = JSON.parse(state.tuning);
    const client = new LightClient(socket, { ...tuning, id: state.me });
    // Thousands of first views would otherwise be most of a worker's memory.
    state.entities.clear();
    serializer.teardown();
    return client;
  }

  /** With `sendsEveryChange` it is an ordinary Colyseus client, which holds no direction back. */
  constructor(socket: RawConnection, { id, inputLapseSeconds }: Welcome, { sendsEveryChange = false } = {}) {
    this.id = id;
    this.#socket = socket;
    this.#throttle = new InputThrottle(inputLapseSeconds);
    this.#sendsEveryChange = sendsEveryChange;
    this.#ping(BURST_PINGS);
  }

  get present(): boolean {
    return this.#socket.open;
  }

  move(dx: number, dz: number): void {
    const wanted = wireDirection(dx, dz);
    if (isSame(wanted, this.#wanted)) return;
    this.#wanted = wanted;
    this.#socket.moved();
    this.#offer(this.#sendsEveryChange);
    if (isStill(wanted)) {
      clearInterval(this.#pings);
      this.#pings = undefined;
    } else {
      this.#pings ??= setInterval(() => this.#ping(1), PING_EVERY_MS);
    }
  }

  act(action: string, args: unknown): Promise<ActionResult> {
    this.#offer(true);
    return this.#socket.act(action, args);
  }

  /** The library offers its direction on every tick. A bot sleeps through those on which nothing can be due. */
  #offer(urgent = false): void {
    clearTimeout(this.#nextOffer);
    if (!this.present) return;
    const elapsed = (performance.now() - this.#joinedAt) / TICK_MS;
    const tick = Math.floor(elapsed) + 1;
    const input = this.#throttle.offer(this.#wanted, tick, urgent);
    if (input) this.#send(input.direction);
    const wait = Math.max(tick + 1, this.#throttle.dueAt(this.#wanted)) - 1 - elapsed;
    if (Number.isFinite(wait)) this.#nextOffer = setTimeout(() => this.#offer(), Math.ceil(wait * TICK_MS));
  }

  /** Stamps the input with the tick at which it will have arrived. */
  #send(direction: Point): void {
    this.#input ??= this.#socket.room.input({ type: MoveInput });
    Object.assign(this.#input.data, direction);
    const { tick, patchedAt } = this.#socket;
    const aheadMs = performance.now() - patchedAt + this.#roundTripMs + INPUT_MARGIN_MS;
    this.#input.data.tick = tick + Math.ceil(aheadMs / TICK_MS);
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
