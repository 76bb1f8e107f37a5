import type { Entity, World } from "../../kernel/index.ts";
import { Player, playerWithKey } from "./player.ts";

/** Whose a player is. */
export interface PlayerAccount {
  /** What `authenticate` or the token said. In a world with no server, what `join` was given. */
  id: string;
  /** Whether the server made the id up, for someone who came with no login. */
  guest: boolean;
}

/** The account of a player, present or absent. Undefined for any other entity, and for a player that nobody joined as. */
export function accountOf(player: Entity): PlayerAccount | undefined {
  const key = player.find(Player)?.key ?? undefined;
  if (key === undefined) return undefined;
  return { id: key.replace(/^(user|guest):/, ""), guest: key.startsWith("guest:") };
}

/**
 * The player of an account, present or absent. Undefined if it has never joined this world, or has been forgotten.
 * A bare id finds a guest only if no other account has it.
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
