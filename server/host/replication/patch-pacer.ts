import { longestGap, SLOWING } from "../../../shared/patch-rate.ts";
import { TICK_HZ } from "../../../shared/time.ts";
import type { Viewer } from "./viewer.ts";

/** Decides which of a world's patches an adaptive viewer can do without, at the rate in force. */
export class PatchPacer {
  /** The patches a second that adaptive viewers are told to expect. */
  rate: number;
  readonly #fullRate: number;
  readonly #ticksPerPatch: number;
  /** The longest gap in ticks that their clients are ready for by now. */
  #gap: number;
  #tick = 0;

  constructor(fullRate: number) {
    this.rate = this.#fullRate = fullRate;
    this.#gap = this.#ticksPerPatch = TICK_HZ / fullRate;
  }

  /** Call before each patch, with the rate that is in force from this patch on. */
  begin(tick: number, rate: number): void {
    // Clients have been slowing only for the rate that they were told before.
    const readyFor = Math.min(
      this.#gap + SLOWING * this.#ticksPerPatch,
      longestGap(this.#fullRate, this.rate),
    );
    this.#gap = Math.min(readyFor, longestGap(this.#fullRate, rate));
    this.rate = rate;
    this.#tick = tick;
  }

  /** Whether a viewer's share of this patch may wait for the next one. */
  mayHold({ isAdaptive, patchedAt, number }: Viewer): boolean {
    if (!isAdaptive || this.#tick + this.#ticksPerPatch - patchedAt > this.#gap) return false;
    // Viewers take turns by their numbers, so that each patch is sent to its share of them.
    const turn = Math.floor(this.#tick / this.#ticksPerPatch) + number;
    const sentBy = (patches: number): number => Math.floor((patches * this.rate) / this.#fullRate);
    return sentBy(turn + 1) === sentBy(turn);
  }
}
