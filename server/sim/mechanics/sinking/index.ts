import "./tuning.ts";
import type { Component } from "../../kernel/index.ts";
import { Drownable as WholeDrownable } from "./drowning.ts";

export { clearDeck } from "./riders.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/** Makes a character drown with open water underfoot. */
export const Drownable: Component<object> = WholeDrownable;
