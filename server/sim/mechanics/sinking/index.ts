import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Drownable as WholeDrownable } from "./drowning.ts";

export { clearDeck } from "./riders.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/**
 * Makes a character drown when it has open water underfoot, however it came there. A character tagged `amphibious` or
 * `invincible` does not drown.
 *
 * The victim drops the tool in its hand and some of its stacks. It washes up after `sinking.drownSeconds`, wet and hurt
 * but never killed, and wakes after `sinking.wakeSeconds` more. The shore is on one of the four nearest stretches of
 * land, and a crew that sinks together shares it. From shallow water the victim reaches the nearest shore, and the
 * penalties are smaller.
 *
 * Teleporting the victim to land or a deck rescues it, and so does giving it a seat.
 */
export const Drownable: Component<object> = WholeDrownable;
