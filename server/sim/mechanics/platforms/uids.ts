import type { Entity, World } from "../../kernel/index.ts";
import { WalkablePlatform } from "./platform.ts";
import { claimUid, ownerOfUid, PlatformUids } from "./uid-index.ts";

/** A platform's identifier. They count from 0, are issued on first need, and are never reused. */
export function platformUid(platform: Entity): number {
  const uid = platform.get(WalkablePlatform).uid ?? ++platform.world.resource(PlatformUids).last;
  if (uid !== platform.get(WalkablePlatform).uid) platform.edit(WalkablePlatform).uid = uid;
  claimUid(platform, uid);
  return uid;
}

/** The platform that has an identifier, if it is still there. */
export function platformWithUid(world: World, uid: number): Entity | undefined {
  const hasIt = (platform: Entity | undefined): boolean => platform?.find(WalkablePlatform)?.uid === uid;
  const owner = ownerOfUid(world, uid);
  // The index hears of an edit only when the hooks next run.
  return hasIt(owner) ? owner : world.entitiesWith(WalkablePlatform).find(hasIt);
}
