/** The ticks in a second of play. */
export const TICK_HZ = 30;
/** The length of a tick, in seconds. */
export const TICK_S = 1 / TICK_HZ;
export const TICK_MS = 1000 / TICK_HZ;

/** Converts seconds to ticks, rounding up. The slack keeps 0.4 s at 12 ticks despite binary rounding. */
export const ticksIn = (seconds: number): number => Math.ceil(seconds * TICK_HZ - 1e-6);
