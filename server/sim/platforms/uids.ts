import { z } from "zod";
import { defineResource } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import type { World } from "../kernel/world.ts";
import { WalkablePlatform } from "./platform.ts";

/** A counter that lags behind a save may have missed others too, so it jumps well clear. */
const CATCH_UP = 10_000;

export const PlatformUids = defineResource({
  name: "platform_uids",
  data: z.object({ last: z.int().min(-1).default(-1) }),
});

/** A platform's identifier. They count from 0, are issued on first need, and are never reused. */
export function platformUid(platform: Entity): number {
  const { uid } = platform.get(WalkablePlatform);
  if (uid !== null) return uid;
  const issued = ++platform.world.resource(PlatformUids).last;
  platform.edit(WalkablePlatform).uid = issued;
  return issued;
}

export const platformWithUid = (world: World, uid: number): Entity | undefined =>
  world.entitiesWith(WalkablePlatform).find((platform) => platform.get(WalkablePlatform).uid === uid);

export function checkLoadedUids(world: World): void {
  const counter = world.resource(PlatformUids);
  const seen = new Set<number>();
  for (const platform of world.entitiesWith(WalkablePlatform)) {
    const { uid } = platform.get(WalkablePlatform);
    if (uid === null) continue;
    if (seen.has(uid)) throw new Error(`two platforms have the identifier ${uid}`);
    seen.add(uid);
    if (uid > counter.last) counter.last = uid + CATCH_UP;
  }
}
