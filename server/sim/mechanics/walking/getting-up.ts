import { isClear, obstaclesFor } from "../../../../shared/obstacles.ts";
import { canPass, type Entity, isPinned, type Refusal } from "../../kernel/index.ts";
import { spotAside } from "./footing.ts";
import { surroundingsOf } from "./surroundings.ts";

/**
 * Keeps a character in its place if leaving would stand it inside an obstacle, such as a walled-in pool, with no way
 * out. As a veto on `release`, it holds against other actions, other places, hops and logging out too.
 */
export function whyNotGetUp({ actor }: { actor: Entity }): Refusal {
  const { world, platform, radius, occupying: place } = actor;
  if (!place || !isPinned(place)) return undefined;
  // A kind whose `leave` is asked on every route may have a way out of its own.
  if (place.kind.leave && !place.kind.interruptible) return undefined;
  const obstacles = obstaclesFor(surroundingsOf(world), platform, actor, radius).filter(
    (each) => each !== actor,
  );
  if (isClear(obstacles, actor, radius)) return undefined;
  return spotAside(actor, [(spot) => canPass(actor, platform, spot, place.host)]) ? undefined : "no_room";
}
