import "./presence.ts";
import "./tuning.ts";

import type { Component } from "../../kernel/index.ts";
import { Player as WholePlayer } from "./player.ts";

export { accountOf, findPlayer, type PlayerAccount } from "./accounts.ts";
export { absentAboard, isPlaying } from "./player.ts";
export { buildPerson } from "./plugin.ts";

// Games get this component under a type that leaves out its working state, so that does not become a promise.
/**
 * Marks the character of a player, whether that player is present or absent. A player who dies starts again at a spawn
 * point, with full health.
 *
 * A player whose connection drops stops walking and hauling. It keeps its seat, pool or wheel for the grace time, even
 * across a restart.
 *
 * Logging out is no escape. A character that is in flight, drowning, on a sinking boat, held in its place or leaping
 * into an obstacle stays in the world, tagged `disconnected`, until that is over.
 *
 * A returning player comes back to the same spot on deck. If the deck has gone from under that spot, the player gets
 * the land or the other deck that was there. Over water, the player gets what is left of the deck on the same side of
 * any wall, or else the nearest shore. A deck at its capacity turns the player away. A player who was already away when
 * the boat died does not drown, and comes back ashore with all its items.
 *
 * A world remembers up to `limits.absentPlayers` absent players. Beyond that, or when the world is too full for a
 * newcomer, it forgets one. Guests who came once go first, then guests who came back, then guests who have played for 5
 * minutes, and players with accounts last.
 */
export const Player: Component<object> = WholePlayer;
