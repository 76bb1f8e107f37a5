import { ORIGIN, type Point } from "../../shared/geometry.ts";
import { heldDirection } from "../../shared/walker.ts";
import type { Transport } from "../net/transport.ts";
import { type Input, InputThrottle, isStill } from "./input-throttle.ts";

/** The directions that one connection has sent, each stamped with the tick at which it applies. */
export class InputBuffer {
  readonly #transport: Transport;
  readonly #throttle: InputThrottle;
  /** The direction that the server held as of the last patch, and those that it had yet to apply. */
  #applied: Point = ORIGIN;
  #unapplied: (Input & { seq: number })[] = [];

  constructor(transport: Transport, lapseSeconds: number) {
    this.#transport = transport;
    this.#throttle = new InputThrottle(lapseSeconds);
  }

  /** Whether the server holds no direction and has none on the way. */
  get idle(): boolean {
    return isStill(this.#applied) && this.#unapplied.length === 0;
  }

  /** The direction that the server held as of the last patch. */
  get applied(): Point {
    return this.#applied;
  }

  differsFrom(wanted: Point): boolean {
    return this.#throttle.differsFrom(wanted);
  }

  /** Sends what the throttle makes of `wanted` at `tick`. The prediction follows what is sent, and not what is wanted. */
  offer(wanted: Point, tick: number, urgent = false): void {
    const input = this.#throttle.offer(wanted, tick, urgent);
    if (!input) return;
    const seq = this.#transport.sendInput({ ...input.direction, tick: input.tick });
    this.#unapplied.push({ ...input, seq });
  }

  /** Notes which inputs the patch at `tick` reflects, and says whether one has missed its tick. */
  acknowledge(applied: number, tick: number): boolean {
    this.#applied = this.#unapplied.findLast(({ seq }) => seq <= applied)?.direction ?? this.#applied;
    this.#unapplied = this.#unapplied.filter(({ seq }) => seq > applied);
    return this.#unapplied.some((sent) => sent.tick <= tick);
  }

  /** The direction that the server will hold at a tick after the last patch. */
  directionAt(tick: number): Point {
    const { x, z } = this.#unapplied.findLast((sent) => sent.tick <= tick)?.direction ?? this.#applied;
    return heldDirection(x, z);
  }
}
