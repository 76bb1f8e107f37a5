import { bodyAt, type Entity, gapTo, ORIGIN, type Tag } from "../../kernel/index.ts";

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

export const isBeyondRim = (rider: Entity, platform: Entity): boolean =>
  gapTo(bodyAt(platform, ORIGIN), rider) > 0;

/** Whether something that rides nothing has its centre over a platform, and is of a kind to ride it. */
export const isOver = (entity: Entity, platform: Entity): boolean =>
  !entity.platform && gapTo(platform, entity) <= 0 && !ignoresPlatforms(entity);

/** Whether it rides a deck that it should not, or is over one that it should ride. */
export function isInWrongFrame(entity: Entity): boolean {
  if (entity.removed || keepsFrame(entity) || entity.hasTag("walkableplatform")) return false;
  const { platform, world } = entity;
  if (platform) return isBeyondRim(entity, platform) || ignoresPlatforms(entity);
  return !ignoresPlatforms(entity) && world.platformAt(entity) !== undefined;
}

/** What rides nothing and may be over a platform. */
export function aroundPlatform(platform: Entity): Entity[] {
  const { solids, others } = platform.world.space;
  const found = solids.near(platform, platform.radius);
  const rest = others.near(platform, platform.radius);
  return found.length === 0 ? rest : found.concat(rest);
}
