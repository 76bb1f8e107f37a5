// Compiled, never run. A client's types come from shared/, so an example's declarations must reach there.
import type { Actions, Reason } from "../../shared/actions.ts";
import type { GameEvents } from "../../shared/events.ts";
import type { Fields } from "../../shared/fields.ts";
import type { Tags } from "../../shared/tags.ts";
import type { Tuning, TuningOverrides } from "../../shared/tuning.ts";

export const args: Actions["start_ride"] = { target: 1 };
export const reason: Reason = "nobody_seated";
export const tags: (keyof Tags)[] = ["ride_running", "ferry_docked"];
export const event: GameEvents["ride_over"] = { riders: 2 };
export const rides: Fields["rides"] = 3;
export const tuning: TuningOverrides = { train: { speed: 2 }, boat: { speedCap: 14 } };
export const wait = ({ train }: Tuning): number => train.waitSeconds;

// @ts-expect-error the target is an id
export const wrongArgs: Actions["start_ride"] = { target: "carousel" };
// @ts-expect-error nothing declares it
export const wrongReason: Reason = "nobody_standing";
// @ts-expect-error the key is `speed`
export const wrongKey: TuningOverrides = { train: { sped: 2 } };
// @ts-expect-error it is a number
export const wrongValue: TuningOverrides = { train: { speed: "fast" } };
