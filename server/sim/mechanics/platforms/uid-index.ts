import { defineResource, type Entity, type World, z } from "../../kernel/index.ts";

/** A counter that lags behind a save may have missed others too, so it jumps well clear. */
const CATCH_UP = 10_000;

/** Leaves the counter room to count. */
const MAX_UID = 2 ** 52;

export const PlatformUids = defineResource({
  name: "platform_uids",
  data: z.object({ last: z.int().min(-1).default(-1) }),
});

const owners = new WeakMap<World, Map<number, Entity>>();
const claims = new WeakMap<Entity, number>();

export const ownerOfUid = (world: World, uid: number): Entity | undefined => owners.get(world)?.get(uid);

/** Files a platform under its identifier, and keeps the counter ahead of it. False if another has it, or it is too large. */
export function claimUid(platform: Entity, uid: number | null): boolean {
  const old = claims.get(platform) ?? null;
  if (old === uid) return true;
  const { world } = platform;
  const isFree = uid !== null && uid <= MAX_UID && !ownerOfUid(world, uid);
  file(platform, isFree ? uid : null);
  world.onUndo(() => file(platform, old));
  if (!isFree) return uid === null;
  const counter = world.resource(PlatformUids);
  if (uid > counter.last) counter.last = uid + CATCH_UP;
  return true;
}

function file(platform: Entity, uid: number | null): void {
  const index = owners.get(platform.world) ?? new Map<number, Entity>();
  owners.set(platform.world, index);
  index.delete(claims.get(platform) ?? -1);
  claims.delete(platform);
  if (uid === null) return;
  index.set(uid, platform);
  claims.set(platform, uid);
}
