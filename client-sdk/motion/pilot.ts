import { ORIGIN, type Point } from "../../shared/geometry.ts";
import type { ClientTuning } from "../../shared/protocol.ts";
import { ticksIn } from "../../shared/time.ts";
import type { Line } from "../net/line.ts";
import { Clocks } from "./clocks.ts";
import { Inputs, isSame } from "./inputs.ts";
import { Predictor, type Scene } from "./predictor.ts";

/** Pings in a row on connecting and whenever the round trip seems to have changed, and the time between them otherwise. */
const BURST_PINGS = 4;
const PING_EVERY_MS = 5000;

/** The player's own movement over one line: its clocks, the inputs sent, and the prediction made from them. */
export class Pilot {
  readonly clocks: Clocks;
  readonly inputs: Inputs;
  readonly predictor: Predictor;
  readonly #line: Line;
  readonly #me: Scene["me"];
  /** What the line before this one held. The server would take it for a new direction, and give up the player's seat. */
  #inherited: Point | undefined;
  #pingsWanted = 0;
  #pinging = false;
  #pingedAt = 0;

  constructor(line: Line, scene: Scene, tuning: ClientTuning, before: Pilot | undefined) {
    this.#line = line;
    this.#me = scene.me;
    this.#inherited = before && (before.#inherited ?? before.inputs.applied);
    this.clocks = new Clocks(tuning.patchRate);
    this.inputs = new Inputs(line, ticksIn(tuning.inputLapseSeconds));
    this.predictor = new Predictor(scene, this.inputs);
    this.patched();
    this.remeasure();
  }

  /** Returns how far out the prediction was, if there was one. */
  patched(): number | undefined {
    const { state, appliedInput } = this.#line;
    this.clocks.patchArrived(state.tick, performance.now());
    const late = this.inputs.acknowledge(appliedInput, state.tick);
    if (late) this.remeasure();
    return this.predictor.reconcile(state.tick);
  }

  /** Sends the wanted direction if it is due, and predicts up to now. Returns the predicted tick, with its fraction. */
  advance(wanted: Point, urgent = false): number {
    const tick = this.clocks.inputTick(performance.now(), !this.predictor.active);
    if (this.#inherited && (this.#me.fields.occupying === undefined || !isSame(wanted, this.#inherited)))
      this.#inherited = undefined;
    this.inputs.offer(this.#inherited ? ORIGIN : wanted, Math.floor(tick) + 1, urgent);
    this.predictor.advanceTo(Math.floor(tick));
    // An idle client sends nothing, not even pings.
    if (!this.inputs.idle) this.keepMeasuring();
    return tick;
  }

  keepMeasuring(): void {
    if (performance.now() - this.#pingedAt > PING_EVERY_MS) this.remeasure(1);
  }

  remeasure(pings = BURST_PINGS): void {
    this.#pingsWanted = Math.max(this.#pingsWanted, pings);
    if (this.#pinging) return;
    this.#pinging = true;
    this.#pingedAt = performance.now();
    this.#line.ping(() => {
      this.clocks.pingReturned(performance.now() - this.#pingedAt);
      this.#pinging = false;
      if (--this.#pingsWanted > 0) this.remeasure(0);
    });
  }
}
