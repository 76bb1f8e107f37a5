import { changeFrame, type Entity, release } from "../../kernel/index.ts";
import { Item } from "../items/index.ts";
import { isAtSea } from "../items/item.ts";
import { updateMembership, WalkablePlatform } from "../platforms/index.ts";
import { Leap } from "../walking/index.ts";
import { Drownable, drown, pickShore } from "./drowning.ts";

const survivesTheSea = (rider: Entity): boolean =>
  rider.has(Drownable) ||
  rider.has(Item) ||
  ["player", "amphibious", "ignorewalkableplatformdrowning"].some((tag) => rider.hasTag(tag));

/**
 * Removes everything on a deck that sinking would destroy, except the entities in `spare`, and returns what it removed.
 * The deck itself stays. Throws if the entity is not a platform.
 *
 * Sinking destroys everything but people, items, and entities tagged `amphibious` or `ignorewalkableplatformdrowning`.
 */
export function clearDeck(platform: Entity, spare: Iterable<Entity> = []): Entity[] {
  if (!platform.has(WalkablePlatform))
    throw new Error(`${platform} is no platform, so it has no deck to clear`);
  const spared = new Set(spare);
  const lost = platform.riders.filter((rider) => !spared.has(rider) && !survivesTheSea(rider));
  for (const rider of lost) platform.world.remove(rider);
  return lost;
}

/** Destroys what a shrunken deck has left over water. Those who survive the sea settle in it by themselves. */
export function loseOverhang(platform: Entity): void {
  const { world } = platform;
  // Hosts go first, since an occupant is safe for as long as its place is.
  for (const rider of platform.riders.toSorted((a, b) => b.occupants.length - a.occupants.length)) {
    if (isAtSea(rider) && !rider.occupying && !survivesTheSea(rider)) world.remove(rider);
  }
}

/** Drops the riders of a platform that is being removed, whatever the cause, on to what lies under them. */
export function loseRiders(platform: Entity): void {
  const { world, id: boat } = platform;
  // What is aboard a stowed platform is out of the world, and is removed with it.
  const riders = platform.inLimbo ? [] : platform.riders;
  const shore = riders.some((rider) => rider.has(Drownable))
    ? pickShore(world, platform.position)
    : undefined;
  platform.emit("onsink", { boat, shore_pt: null });
  for (const rider of riders) release(rider, "host_removed");
  for (const rider of riders) {
    rider.drop(Leap);
    rider.emit("onsink", { boat, shore_pt: (rider.has(Drownable) && shore) || null });
  }
  for (const rider of riders) {
    if (rider.removed) continue;
    changeFrame(rider, undefined);
    const atSea = isAtSea(rider);
    if (atSea && !survivesTheSea(rider)) world.remove(rider);
    else if (atSea && rider.has(Drownable)) drown(rider, shore);
    updateMembership(rider);
  }
}
