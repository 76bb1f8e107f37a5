import { clamp } from "../../shared/geometry.ts";
import { longestGap, SLOWING } from "../../shared/patch-rate.ts";
import { TICK_MS } from "../../shared/time.ts";

/** How many samples are kept: about four seconds of patches, and about the last burst of pings. */
const PATCH_WINDOW = 64;
export const PING_WINDOW = 8;

/** Safety margins for delays that the samples have not shown, such as a tick that ran late. */
const DRAW_MARGIN_MS = 15;
export const INPUT_MARGIN_MS = 20;

/** A clock slews by at most this share, which nobody sees. With an error beyond `JUMP_MS` it steps instead. */
const MAX_SKEW = 0.04;
const JUMP_MS = 250;

/** A reading that follows its target smoothly, and never goes back unless it is reset. */
class SteadyClock {
  #reading: number | undefined;
  #readAt = 0;
  #isWaiting = false;

  /** Stops the clock until the target catches up with it. If the target is already ahead, the clock jumps to it. */
  awaitTarget(): void {
    this.#isWaiting = true;
  }

  reset(): void {
    this.#reading = undefined;
  }

  hasReached(reading: number): boolean {
    return this.#reading !== undefined && this.#reading >= reading;
  }

  read(now: number, target: number, limit = Number.POSITIVE_INFINITY, slowing = MAX_SKEW): number {
    const last = this.#reading ?? target;
    const elapsed = this.#reading === undefined ? 0 : now - this.#readAt;
    const error = target - (last + elapsed);
    const next =
      this.#isWaiting || Math.abs(error) > JUMP_MS
        ? target
        : last + elapsed + clamp(error, -elapsed * slowing, elapsed * MAX_SKEW);
    this.#reading = Math.max(Math.min(next, limit), this.#reading ?? Number.NEGATIVE_INFINITY);
    this.#readAt = now;
    this.#isWaiting &&= target < this.#reading;
    return this.#reading;
  }
}

/** The server's tick clock, as one connection sees it. Times are those of the client's `Clock`. */
export class ClockSync {
  readonly #fullRate: number;
  readonly #patchMs: number;
  /** The longest time between two patches of a moving view, at the rate in force. */
  #gapMs: number;
  /** Until this time, drawing falls back faster than usual, to be ready for a lower rate. */
  #slowingUntil = 0;
  /** For each recent patch, its time of arrival less its tick's time. The spread of these is the jitter. */
  readonly #offsets: number[] = [];
  /** Their ticks. */
  readonly #ticks: number[] = [];
  #meanOffset = 0;
  readonly #roundTrips: number[] = [];
  readonly #drawing = new SteadyClock();
  readonly #input = new SteadyClock();
  #latestTick = 0;
  #patches = 0;
  /** When patches began to come far later than usual, if they still do. */
  #lateSince: number | undefined;

  constructor(patchRate: number) {
    this.#fullRate = patchRate;
    this.#gapMs = this.#patchMs = 1000 / patchRate;
  }

  /** Call after each patch, with the rate that the server has announced for those to come. */
  expectRate(rate: number, now: number): void {
    const gapMs = longestGap(this.#fullRate, rate) * TICK_MS;
    if (gapMs > this.#gapMs)
      this.#slowingUntil = Math.max(now, this.#slowingUntil) + (gapMs - this.#gapMs) / SLOWING;
    this.#gapMs = gapMs;
  }

  /** The mean of recent pings, in ms. */
  get roundTrip(): number {
    return mean(this.#roundTrips);
  }

  /**
   * Records a patch's arrival, and keeps stalls out of the jitter estimate. After the link or this process stalls, late
   * patches come in a burst and the next are on time, so the burst is ignored. After the server stalls, all patches stay
   * late, so the estimate starts again.
   */
  patchArrived(tick: number, now: number): void {
    // Drawing has waited at the last patch while the view was still and the server sent none. It owes no time for that.
    const skipped = (tick - this.#latestTick) * TICK_MS > this.#gapMs + TICK_MS / 2;
    if (skipped && this.#drawing.hasReached(this.#latestTick * TICK_MS)) this.#drawing.awaitTarget();
    this.#latestTick = tick;
    // The first sample is the whole state, which is older than a patch when it is sent. It serves until there is a better.
    if (++this.#patches === 2) this.#offsets.length = 0;
    const offset = now - tick * TICK_MS;
    const lateBy = this.#offsets.length > 0 ? offset - this.#meanOffset : 0;
    if (lateBy > JUMP_MS) {
      this.#lateSince ??= now;
      if (now - this.#lateSince < JUMP_MS) return;
    }
    this.#lateSince = undefined;
    if (Math.abs(lateBy) > JUMP_MS) {
      this.#offsets.length = 0;
      this.#input.reset();
    }
    remember(this.#offsets, offset, PATCH_WINDOW);
    remember(this.#ticks, tick, this.#offsets.length);
    // In a still view the samples span half a minute. The worst of them still counts, but the mean must be of the present.
    const since = tick - (PATCH_WINDOW * this.#patchMs) / TICK_MS;
    this.#meanOffset = mean(this.#offsets.filter((_, at) => (this.#ticks[at] as number) > since));
  }

  /** Starts from another connection's round trips, so that the first inputs are stamped well before a ping is back. */
  assumeRoundTripsOf(other: ClockSync): void {
    for (const ms of other.#roundTrips) this.pingReturned(ms);
  }

  pingReturned(ms: number): void {
    remember(this.#roundTrips, ms, PING_WINDOW);
  }

  /** The tick to draw: far enough back that the patch after it has arrived, even when that is a slow one. */
  drawTick(now: number): number {
    const target = now - typicalWorst(this.#offsets) - this.#gapMs - DRAW_MARGIN_MS;
    const slowing = now < this.#slowingUntil ? SLOWING : MAX_SKEW;
    return this.#drawing.read(now, target, this.#latestTick * TICK_MS, slowing) / TICK_MS;
  }

  /**
   * The tick that the server will have reached when something sent now gets there, even on a slow trip.
   * While the player is `idle` there is no movement to disturb, so it follows what is measured at once.
   */
  inputTick(now: number, idle: boolean): number {
    if (idle) this.#input.reset();
    const target = now - this.#meanOffset + typicalWorst(this.#roundTrips) + INPUT_MARGIN_MS;
    return this.#input.read(now, target) / TICK_MS;
  }
}

function remember(values: number[], value: number, most: number): void {
  values.push(value);
  while (values.length > most) values.shift();
}

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

/** The greatest value, unless it is a lone stall far above the rest. One of those should not add lag for seconds. */
function typicalWorst(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const upper = sorted[Math.floor((sorted.length - 1) * 0.9)] ?? 0;
  return Math.min(sorted.at(-1) ?? 0, upper + TICK_MS);
}
