import type { Body, Entity, Tag } from "../../kernel/index.ts";
import { bodyInWorld, gapTo, isBeyond, keepInside } from "../../kernel/index.ts";
import { isFixed } from "./fixed.ts";

/** An entity with any of these rides no platform. */
export const IGNORE_TAGS: readonly Tag[] = [
  "ignorewalkableplatforms",
  "activeprojectile",
  "flying",
  "FX",
  "DECOR",
  "INLIMBO",
  "herd",
  "airborne",
  "drowning",
];

/** Whether one of an entity's tags, such as `flying` or `ignorewalkableplatforms`, keeps it from riding. */
export const ignoresPlatforms = (entity: Entity): boolean => IGNORE_TAGS.some((tag) => entity.hasTag(tag));

/** Those who hold a place, or are leaping off one, stay in its frame even beyond the rim. */
export const keepsFrame = (entity: Entity): boolean =>
  entity.occupying !== undefined || entity.hasTag("leaping");

/** Whether a rider is beyond its platform's rim, with nothing to keep it in that frame. */
export const isOverboard = (rider: Entity): boolean =>
  rider.platform !== undefined && isBeyond(rider.platform, rider, 0) && !keepsFrame(rider);

/** How far inside a shape its footing is taken to be, so that a hull that only touches it is not under it. */
const FOOT_INSET_U = 0.01;

/** Whether a platform is under a body's centre. If that is in a hollow, as between two piers, it must be under the nearest part too. */
const isUnder = (platform: Entity, body: Body): boolean =>
  gapTo(platform, body) <= 0 && gapTo(platform, keepInside(body, body, FOOT_INSET_U)) <= 0;

/** The platform that an entity would ride where it is. */
export function platformUnder(entity: Entity): Entity | undefined {
  const body = bodyInWorld(entity);
  return entity.world.space.platforms.near(body, 0).find((platform) => isUnder(platform, body));
}

/** Whether something that rides nothing is over a platform, and is of a kind to ride it. */
export const isOver = (entity: Entity, platform: Entity): boolean =>
  !entity.platform && isUnder(platform, entity) && !ignoresPlatforms(entity);

/** Whether it rides a deck that it should not, or is over one that it should ride. */
export function isInWrongFrame(entity: Entity): boolean {
  if (entity.removed || keepsFrame(entity) || entity.hasTag("walkableplatform")) return false;
  if (entity.platform) return isOverboard(entity) || ignoresPlatforms(entity);
  return !ignoresPlatforms(entity) && !isFixed(entity) && platformUnder(entity) !== undefined;
}

/** What rides nothing and may be over a platform. */
export function aroundPlatform(platform: Entity): readonly Entity[] {
  const { solids, others } = platform.world.space;
  const { radius } = platform;
  // Every deck that has moved asks this, and at sea it finds nothing.
  if (solids.count(platform, radius) + others.count(platform, radius) === 0) return NOTHING;
  return solids.near(platform, radius).concat(others.near(platform, radius));
}

const NOTHING: readonly Entity[] = [];
