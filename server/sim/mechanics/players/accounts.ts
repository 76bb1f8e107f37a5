import type { Entity, World } from "../../kernel/index.ts";
import { Player, playerWithKey } from "./player.ts";

/** Identifies the person who owns a player. */
export interface PlayerAccount {
  /** The id from `authenticate` or the token. In a world with no server, it is the key that was passed to `join`. */
  id: string;
  /** Whether the server made the id up, for someone who came with no login. */
  guest: boolean;
  /**
   * The `data` that `authenticate` returned at the player's last login, if it returned any. It is saved with the player,
   * travels with it, and is never sent to a client. This is a copy, so changing it changes nothing.
   */
  data?: Record<string, unknown>;
}

/**
 * Returns the account of a player, present or absent. Returns undefined for any other entity, and for a `player` that
 * was spawned without anyone joining as it.
 */
export function accountOf(player: Entity): PlayerAccount | undefined {
  const { key = null, login } = player.find(Player) ?? {};
  if (key === null) return undefined;
  const account = { id: key.replace(/^(user|guest):/, ""), guest: key.startsWith("guest:") };
  return login === undefined ? account : { ...account, data: JSON.parse(login) };
}

/**
 * Finds the player of an account, present or absent. Returns undefined if the account has never joined this world, or
 * has been forgotten.
 *
 * A bare id finds a guest only if no logged-in account has the same id.
 */
export function findPlayer(world: World, account: PlayerAccount | string): Entity | undefined {
  if (typeof account === "string")
    return (
      findPlayer(world, { id: account, guest: false }) ?? findPlayer(world, { id: account, guest: true })
    );
  const { id, guest } = account;
  if (guest) return playerWithKey(world, `guest:${id}`);
  // An id that itself starts like a key must not find the player who has that key.
  return [`user:${id}`, id]
    .map((key) => playerWithKey(world, key))
    .find((each) => each && accountOf(each)?.id === id);
}
