import type { InputHandle } from "@colyseus/sdk";
import { KeelsonError } from "../../client-sdk/errors.ts";
import { INPUT_MARGIN_MS } from "../../client-sdk/motion/clock-sync.ts";
import { InputThrottle, isSame, isStill, wireDirection } from "../../client-sdk/motion/input-throttle.ts";
import { BURST_PINGS, PING_EVERY_MS } from "../../client-sdk/motion/movement-controller.ts";
import { JOURNEY_JOIN_GAP_MS, MAX_JOURNEY_MS } from "../../client-sdk/net/connection.ts";
import { isUnderWay } from "../../client-sdk/net/journey.ts";
import type { ActionResult } from "../../shared/actions.ts";
import { ORIGIN, type Point } from "../../shared/geometry.ts";
import type { ClientTuning, JoinOptions } from "../../shared/protocol.ts";
import { MoveInput } from "../../shared/schema.ts";
import { TICK_MS } from "../../shared/time.ts";
import { explain } from "../failure.ts";
import { pause } from "../waiting.ts";
import type { BotClient } from "./bot-client.ts";
import type { ConnectionMeter } from "./connection-meter.ts";
import { RawConnection } from "./raw-connection.ts";

const LIBRARY_OPTIONS = { steadyMotion: true, adaptivePatchRate: true, packedTerrain: true, textEdits: true };

/** What a server tells a client as it joins. */
export interface Welcome extends Pick<ClientTuning, "inputLapseSeconds"> {
  id: number;
}

/**
 * A bot that costs little to run. It joins with the client library's options, and so receives the same bytes, but
 * decodes only its first state and the tick of each patch. It sends what the library would: an input at each turn, a
 * repeat while the direction is held, and pings while it moves. It follows its character to another world.
 */
export class LightClient implements BotClient {
  id: number;
  /** The world that it was last in. It is empty for a room that is not Keelson's. */
  world = "";
  #socket: RawConnection;
  #isFollowing = false;
  #throttle: InputThrottle;
  readonly #sendsEveryChange: boolean;
  readonly #joinedAt = performance.now();
  #wanted: Point = ORIGIN;
  #input: InputHandle<MoveInput> | undefined;
  #nextOffer: NodeJS.Timeout | undefined;
  #pings: NodeJS.Timeout | undefined;
  #roundTripMs = 0;

  /** Rejects with a `Failure`. */
  static async join(meter: ConnectionMeter, options: JoinOptions): Promise<LightClient> {
    const socket = await RawConnection.join(meter, { ...options, ...LIBRARY_OPTIONS }, true);
    const tuning: ClientTuning = JSON.parse(socket.room.state.tuning);
    const client = new LightClient(socket, { ...tuning, id: socket.room.state.me });
    client.#settle(socket, meter, options);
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
    return this.#socket.open || this.#isFollowing;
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
    if (this.#isFollowing) return Promise.resolve({ ok: false, reason: "not_connected" });
    this.#offer(true);
    return this.#socket.act(action, args);
  }

  /** Takes what it needs from a connection's first state, and lets go of the rest. */
  #settle(socket: RawConnection, meter: ConnectionMeter, options: JoinOptions): void {
    const { state, serializer } = socket.room;
    this.#socket = socket;
    this.id = state.me;
    this.world = state.world;
    const again = { ...options, world: state.world, token: state.token || options.token };
    socket.onDeparture = () => void this.#follow(meter, again);
    // Thousands of first views would otherwise be most of a worker's memory.
    state.entities.clear();
    serializer.teardown();
  }

  /** Joins again by the name of the world that it has left, which leads to where its character is now. */
  async #follow(meter: ConnectionMeter, options: JoinOptions): Promise<void> {
    this.#isFollowing = true;
    meter.departed();
    const deadline = performance.now() + MAX_JOURNEY_MS;
    while (this.#isFollowing && !meter.metrics.over) {
      try {
        const socket = await RawConnection.open(meter, { ...options, ...LIBRARY_OPTIONS }, true);
        const tuning: ClientTuning = JSON.parse(socket.room.state.tuning);
        this.#settle(socket, meter, options);
        meter.arrived(this.world === options.world);
        this.#isFollowing = false;
        this.#input = undefined;
        this.#throttle = new InputThrottle(tuning.inputLapseSeconds);
        if (meter.metrics.over) await socket.leave();
        else this.#offer();
      } catch (error) {
        const failure =
          error instanceof KeelsonError ? error : new KeelsonError("connection_lost", explain(error));
        this.#isFollowing = isUnderWay(failure) && performance.now() < deadline;
        if (this.#isFollowing) await pause(JOURNEY_JOIN_GAP_MS);
        else meter.lost(failure);
      }
    }
  }

  /** The library offers its direction on every tick. A bot sleeps through those on which nothing can be due. */
  #offer(urgent = false): void {
    clearTimeout(this.#nextOffer);
    if (!this.#socket.open) return;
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
    if (!this.#socket.open) return;
    this.#socket.room.ping((ms) => {
      this.#roundTripMs = ms;
      // The SDK forgets its callback just after calling it, and with it any ping started from there.
      if (times > 1) queueMicrotask(() => this.#ping(times - 1));
    });
  }
}
