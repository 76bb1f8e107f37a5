import { ORIGIN, type Point } from "../../shared/geometry.ts";
import { heldDirection } from "../../shared/walker.ts";
import type { Transport } from "../net/transport.ts";

/** A held direction is sent again after this share of the time in which the server would let it lapse. */
export const RESEND_SHARE = 0.6;

/** An input stamped further than this past the clock was stamped before the clock was set back, and is sent again. */
const OVERSHOOT_TICKS = 8;

interface Sent {
  seq: number;
  tick: number;
  direction: Point;
}

export const isStill = ({ x, z }: Point): boolean => x === 0 && z === 0;
export const isSame = (a: Point, b: Point): boolean => a.x === b.x && a.z === b.z;

/** The directions that one connection has sent, each stamped with the tick at which it applies. */
export class InputBuffer {
  readonly #transport: Transport;
  readonly #resendTicks: number;
  #last: Sent = { seq: 0, tick: 0, direction: ORIGIN };
  /** The direction that the server held as of the last patch, and those that it had yet to apply. */
  #applied: Point = ORIGIN;
  #unapplied: Sent[] = [];

  constructor(transport: Transport, lapseTicks: number) {
    this.#transport = transport;
    this.#resendTicks = lapseTicks * RESEND_SHARE;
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
    return !isSame(wanted, this.#last.direction);
  }

  /** Sends `wanted` for `tick` if it has changed or is about to lapse: once a tick at most, unless it must go before an action. */
  offer(wanted: Point, tick: number, urgent = false): void {
    const changed = this.differsFrom(wanted);
    const stale = !isStill(wanted) && tick - this.#last.tick >= this.#resendTicks;
    const overshot = this.#last.tick > tick + OVERSHOOT_TICKS;
    if (!overshot && ((!changed && !stale) || (tick <= this.#last.tick && !urgent))) return;
    const due = overshot ? tick : Math.max(tick, this.#last.tick + 1);
    this.#last = { seq: this.#transport.sendInput({ ...wanted, tick: due }), tick: due, direction: wanted };
    this.#unapplied.push(this.#last);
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
