// Released names that said the wrong thing. Each keeps its signature, and calls the function that has taken its place.

import { type Body, createBody, type Entity, type Polygons, type Pose } from "./kernel/index.ts";
import { updateMembership } from "./mechanics/platforms/index.ts";
import { resetHealth } from "./mechanics/vitals/index.ts";

/** @deprecated Use {@link createBody}. Unlike `shapeOf` and `velocityOf`, this takes no entity. */
export function bodyOf(polygons: Polygons, { x, z, rotation }: Pose): Body {
  return createBody(polygons, { x, z, rotation });
}

/** @deprecated Use {@link resetHealth}. This sets the maximum too, so to heal, use `changeHealth`. */
export function giveHealth(entity: Entity, max: number): void {
  resetHealth(entity, max);
}

/** @deprecated Use {@link updateMembership}. This finds what an entity rides, and brings nothing to rest. */
export function settle(entity: Entity, arrived = true): void {
  updateMembership(entity, arrived);
}
