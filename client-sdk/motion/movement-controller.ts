import { ORIGIN, type Point } from "../../shared/geometry.ts";
import type { ClientTuning } from "../../shared/protocol.ts";
import { rateInForce } from "../bounds.ts";
import type { Clock } from "../clock.ts";
import type { Transport } from "../net/transport.ts";
import { ClockSync } from "./clock-sync.ts";
import { InputBuffer } from "./input-buffer.ts";
import { isSame } from "./input-throttle.ts";
import { Predictor, type Scene } from "./predictor.ts";

/** Pings in a row on connecting and whenever the round trip seems to have changed, and the time between them otherwise. */
export const BURST_PINGS = 4;
export const PING_EVERY_MS = 5000;

/** The player's own movement over one transport: its clocks, the inputs sent, and the prediction made from them. */
export class MovementController {
  readonly clocks: ClockSync;
  readonly inputs: InputBuffer;
  readonly predictor: Predictor;
  readonly #transport: Transport;
  readonly #time: Clock;
  readonly #me: Scene["me"];
  readonly #fullRate: number;
  /** The direction held before a reconnection. It is not sent again: the server would take it as new, and unseat the player. */
  #inherited: Point | undefined;
  #pingsWanted = 0;
  #pinging = false;
  #pingedAt = 0;

  constructor(
    transport: Transport,
    time: Clock,
    scene: Scene,
    tuning: ClientTuning,
    before: MovementController | undefined,
  ) {
    this.#transport = transport;
    this.#time = time;
    this.#me = scene.me;
    this.#fullRate = tuning.patchRate;
    this.#inherited = before && (before.#inherited ?? before.inputs.applied);
    this.clocks = new ClockSync(tuning.patchRate);
    this.inputs = new InputBuffer(transport, tuning.inputLapseSeconds);
    this.predictor = new Predictor(scene, this.inputs);
    this.patched();
    this.remeasure();
  }

  /** Returns how far out the prediction was, if there was one. */
  patched(): number | undefined {
    const { state, appliedInput } = this.#transport;
    this.clocks.patchArrived(state.tick, this.#time.now());
    this.clocks.expectRate(rateInForce(state, this.#fullRate), this.#time.now());
    const late = this.inputs.acknowledge(appliedInput, state.tick);
    if (late) this.remeasure();
    return this.predictor.reconcile(state.tick);
  }

  /** Sends the wanted direction if it is due, and predicts up to now. Returns the predicted tick, with its fraction. */
  advance(wanted: Point, urgent = false): number {
    const tick = this.clocks.inputTick(this.#time.now(), !this.predictor.active);
    if (this.#inherited && (this.#me.fields.occupying === undefined || !isSame(wanted, this.#inherited)))
      this.#inherited = undefined;
    this.inputs.offer(this.#inherited ? ORIGIN : wanted, Math.floor(tick) + 1, urgent);
    this.predictor.advanceTo(Math.floor(tick));
    // An idle client sends nothing, not even pings.
    if (!this.inputs.idle) this.keepMeasuring();
    return tick;
  }

  keepMeasuring(): void {
    if (this.#time.now() - this.#pingedAt > PING_EVERY_MS) this.remeasure(1);
  }

  remeasure(pings = BURST_PINGS): void {
    this.#pingsWanted = Math.max(this.#pingsWanted, pings);
    if (this.#pinging) return;
    this.#pinging = true;
    this.#pingedAt = this.#time.now();
    this.#transport.ping(() => {
      this.clocks.pingReturned(this.#time.now() - this.#pingedAt);
      this.#pinging = false;
      if (--this.#pingsWanted > 0) this.remeasure(0);
    });
  }
}
