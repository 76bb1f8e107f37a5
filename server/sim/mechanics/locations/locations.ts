import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { clampToWorld } from "../../../../shared/limits.ts";
import type { Entity, Point } from "../../kernel/index.ts";
import { checkArgument, defineComponent, entityId, isPoint, pointArgs, z } from "../../kernel/index.ts";

const MAX_NAME_LENGTH = 64;

/** Holds the named points that an entity remembers. A point on a deck moves and turns with that deck. */
export const KnownLocations = defineComponent({
  name: "knowndynamiclocations",
  data: z.object({
    locations: z.array(pointArgs.extend({ name: z.string(), platform: entityId.nullable() })).default([]),
  }),
});

/**
 * Has an entity remember a world point under a name. A point over a deck moves and turns with that deck, and stays
 * where it is if the deck is removed.
 *
 * With `keepExisting`, a name that the entity already remembers keeps its point. Throws for a bad point, a name of over
 * 64 characters, or more than `limits.locations` names.
 */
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

/** Has an entity forget one named location. Does nothing if the entity does not remember that name. */
export function forgetLocation(entity: Entity, name: string): void {
  if (!entity.has(KnownLocations)) return;
  const known = entity.edit(KnownLocations);
  known.locations = known.locations.filter((location) => location.name !== name);
}

/** Has an entity forget all its locations. */
export function forgetLocations(entity: Entity): void {
  entity.drop(KnownLocations);
}

/** Returns a map from the name of each location that an entity remembers to its present world point, oldest first. */
export function locationsOf(entity: Entity): Map<string, Point> {
  const known = entity.find(KnownLocations)?.locations ?? [];
  return new Map(
    known.map((each) => [each.name, convertPoint(each, entity.world.entity(each.platform), WORLD)]),
  );
}

/**
 * Returns a remembered location as `{ x, z, platform }`, with the point in that platform's frame. The result is
 * undefined for an unknown name.
 */
export function dynamicLocationOf(
  entity: Entity,
  name: string,
): (Point & { platform: Entity | undefined }) | undefined {
  const location = entity.find(KnownLocations)?.locations.find((each) => each.name === name);
  return location && { x: location.x, z: location.z, platform: entity.world.entity(location.platform) };
}

/** Returns the present world point of a location that an entity remembers, or undefined for an unknown name. */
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
