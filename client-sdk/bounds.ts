// Many loops and buffers take their size from a number that the server sent, so each such number is bounded as it
// comes in. No sound server reaches these bounds.
import { clamp } from "../shared/geometry.ts";
import { LOWEST_PATCH_RATE } from "../shared/patch-rate.ts";
import type { ClientTuning } from "../shared/protocol.ts";
import type { WorldState } from "../shared/schema.ts";
import { TICK_HZ } from "../shared/time.ts";

/** Much further out, adding 1 to a tile's column would no longer change it. */
const MAX_DISTANCE_U = 1e9;

/** As `clamp`, and what is not a number counts as 0. */
export const bounded = (value: number, min: number, max: number): number =>
  clamp(Number(value) || 0, min, max);

export const boundedCoordinate = (value: number): number => bounded(value, -MAX_DISTANCE_U, MAX_DISTANCE_U);

export function readTuning(json: string): ClientTuning {
  const tuning: ClientTuning = JSON.parse(json);
  return { ...tuning, patchRate: bounded(tuning.patchRate, 1, TICK_HZ) };
}

/** The patches a second to expect now. A server tells only a client that lets it lower the rate. */
export const rateInForce = ({ patchRate }: WorldState, fullRate: number): number =>
  patchRate ? bounded(patchRate, Math.min(LOWEST_PATCH_RATE, fullRate), fullRate) : fullRate;
