import type { Entity, World } from "../../kernel/index.ts";
import { WalkablePlatform } from "./platform.ts";
import { claimUid, ownerOfUid, PlatformUids } from "./uid-index.ts";

/**
 * Returns a platform's uid, a number that identifies it among the platforms of its world.
 *
 * Uids count from 0, are issued when first needed, and are never reused. Loading a platform whose uid is above the
 * world's counter moves the counter 10,000 past that uid.
 */
export function platformUid(platform: Entity): number {
  const uid = platform.get(WalkablePlatform).uid ?? ++platform.world.resource(PlatformUids).last;
  if (uid !== platform.get(WalkablePlatform).uid) platform.edit(WalkablePlatform).uid = uid;
  claimUid(platform, uid);
  return uid;
}

/** Finds the platform that has a uid. Returns undefined if that platform is gone. */
export function platformWithUid(world: World, uid: number): Entity | undefined {
  const hasIt = (platform: Entity | undefined): boolean => platform?.find(WalkablePlatform)?.uid === uid;
  const owner = ownerOfUid(world, uid);
  // The index hears of an edit only when the hooks next run.
  return hasIt(owner) ? owner : world.entitiesWith(WalkablePlatform).find(hasIt);
}
