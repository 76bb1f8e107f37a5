import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { clampToWorld } from "../../../../shared/limits.ts";
import type { Entity, Point } from "../../kernel/index.ts";
import { checkArgument, defineComponent, entityId, isPoint, pointArgs, z } from "../../kernel/index.ts";

const MAX_NAME_LENGTH = 64;

/** Named points that an entity remembers. One on a deck follows the deck's travel and rotation. */
export const KnownLocations = defineComponent({
  name: "knowndynamiclocations",
  data: z.object({
    locations: z.array(pointArgs.extend({ name: z.string(), platform: entityId.nullable() })).default([]),
  }),
});

/** Remembers a world point, in the frame of any deck under it. Throws for an unsound name or point, or past the limit. */
export function rememberLocation(
  entity: Entity,
  name: string,
  point: Point,
  { keepExisting = false } = {},
): void {
  if (!isPoint(point)) throw new Error(`${entity} cannot remember "${name}" at (${point.x}, ${point.z})`);
  checkArgument(entity, "name", z.string(), name);
  if (name.length > MAX_NAME_LENGTH)
    throw new Error(`Bad name for ${entity}: a location's name has at most ${MAX_NAME_LENGTH} characters`);
  if (!entity.has(KnownLocations)) entity.add(KnownLocations);
  if (keepExisting && dynamicLocationOf(entity, name)) return;
  const others = entity.get(KnownLocations).locations.filter((location) => location.name !== name);
  const limit = entity.world.tuning.limits.locations;
  if (others.length >= limit)
    throw new Error(`${entity} already remembers ${limit} locations, which is the limit`);
  const platform = entity.world.platformAt(point);
  entity.edit(KnownLocations).locations = [
    ...others,
    { ...convertPoint(point, WORLD, platform), name, platform: platform?.id ?? null },
  ];
}

/** Forgets one location, if the entity remembers it. */
export function forgetLocation(entity: Entity, name: string): void {
  if (!entity.has(KnownLocations)) return;
  const known = entity.edit(KnownLocations);
  known.locations = known.locations.filter((location) => location.name !== name);
}

/** Forgets all that an entity remembers. */
export function forgetLocations(entity: Entity): void {
  entity.drop(KnownLocations);
}

/** Where in the world each of an entity's locations is now, by name, oldest first. */
export function locationsOf(entity: Entity): Map<string, Point> {
  const known = entity.find(KnownLocations)?.locations ?? [];
  return new Map(
    known.map((each) => [each.name, convertPoint(each, entity.world.entity(each.platform), WORLD)]),
  );
}

/** A location as it is kept: a platform or none, and a point in that frame. */
export function dynamicLocationOf(
  entity: Entity,
  name: string,
): (Point & { platform: Entity | undefined }) | undefined {
  const location = entity.find(KnownLocations)?.locations.find((each) => each.name === name);
  return location && { x: location.x, z: location.z, platform: entity.world.entity(location.platform) };
}

/** Where a location is in the world now. */
export function locationOf(entity: Entity, name: string): Point | undefined {
  const location = dynamicLocationOf(entity, name);
  return location && convertPoint(location, location.platform, WORLD);
}

/** Fixes the locations on a platform where they are in the world. */
export function freezeLocationsOn(platform: Entity): void {
  for (const entity of platform.world.entitiesWith(KnownLocations)) {
    if (!entity.get(KnownLocations).locations.some((location) => location.platform === platform.id)) continue;
    for (const location of entity.edit(KnownLocations).locations) {
      if (location.platform !== platform.id) continue;
      Object.assign(location, clampToWorld(convertPoint(location, platform, WORLD)), { platform: null });
    }
  }
}
