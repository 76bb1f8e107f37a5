import { z } from "zod";
import { toLocal, toWorld } from "../../../shared/frames.ts";
import type { Point } from "../../../shared/geometry.ts";
import { entityId, pointArgs } from "../kernel/action.ts";
import { defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { MAX_LABEL_LENGTH } from "../kernel/prefab.ts";

/** Named points that an entity remembers. One on a deck follows the deck's travel and rotation. */
export const KnownLocations = defineComponent({
  name: "knowndynamiclocations",
  data: z.object({
    locations: z.array(pointArgs.extend({ name: z.string(), platform: entityId.nullable() })).default([]),
  }),
});

/** Remembers a world point, in the frame of the deck under it if there is one. */
export function rememberLocation(
  entity: Entity,
  name: string,
  point: Point,
  { keepExisting = false } = {},
): void {
  if (!pointArgs.safeParse({ x: point.x, z: point.z }).success) {
    throw new Error(`${entity} cannot remember "${name}" at (${point.x}, ${point.z})`);
  }
  if (name.length > MAX_LABEL_LENGTH)
    throw new Error(`A location's name has at most ${MAX_LABEL_LENGTH} characters`);
  if (!entity.has(KnownLocations)) entity.add(KnownLocations);
  if (keepExisting && dynamicLocationOf(entity, name)) return;
  const others = entity.get(KnownLocations).locations.filter((location) => location.name !== name);
  const limit = entity.world.tuning.limits.locations;
  if (others.length >= limit)
    throw new Error(`${entity} already remembers ${limit} locations, which is the limit`);
  const platform = entity.world.platformAt(point);
  entity.edit(KnownLocations).locations = [
    ...others,
    { ...toLocal(platform, point), name, platform: platform?.id ?? null },
  ];
}

export function forgetLocation(entity: Entity, name: string): void {
  if (!entity.has(KnownLocations)) return;
  const known = entity.edit(KnownLocations);
  known.locations = known.locations.filter((location) => location.name !== name);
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
  return location && toWorld(location.platform, location);
}

/** Fixes the locations on a platform where they are in the world. */
export function freezeLocationsOn(platform: Entity): void {
  for (const entity of platform.world.entitiesWith(KnownLocations)) {
    if (!entity.get(KnownLocations).locations.some((location) => location.platform === platform.id)) continue;
    for (const location of entity.edit(KnownLocations).locations) {
      if (location.platform === platform.id)
        Object.assign(location, toWorld(platform, location), { platform: null });
    }
  }
}
