import { TICK_HZ } from "./time.ts";

// What both sides must agree on when a server that is short of CPU sends a client fewer patches.

export const LOWEST_PATCH_RATE = 7.5;

/** The rates that such a server steps down through, in patches a second. */
const LOWER_RATES = [15, 10, LOWEST_PATCH_RATE];

/** The rates that a server may send at, from its full one down. */
export const patchRatesFrom = (fullRate: number): number[] => [
  fullRate,
  ...LOWER_RATES.filter((rate) => rate < fullRate),
];

/** The most ticks between two patches of a moving view. A lower rate leaves out some of the full rate's patches. */
export const longestGap = (fullRate: number, rate: number): number =>
  Math.ceil(fullRate / rate) * (TICK_HZ / fullRate);

/**
 * A client that is told of a longer gap must draw further in the past. It gets there by running its drawing clock slow
 * by this share, and the server widens the gaps no faster than that.
 */
export const SLOWING = 0.08;
