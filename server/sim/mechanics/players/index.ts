import "./presence.ts";
import "./tuning.ts";

import type { Component } from "../../kernel/index.ts";
import { Player as WholePlayer } from "./player.ts";

export { accountOf, findPlayer, type PlayerAccount } from "./accounts.ts";
export { absentAboard, isPlaying } from "./player.ts";
export { buildPerson } from "./plugin.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/** The character of a player, present or absent. */
export const Player: Component<object> = WholePlayer;
