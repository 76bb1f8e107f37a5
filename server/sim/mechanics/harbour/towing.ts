import { findSpot, pointsAround } from "../../../../shared/spot.ts";
import { distance, type Entity, type Point, type World } from "../../kernel/index.ts";
import { Boat } from "../boats/index.ts";
import { playersAboard } from "../platforms/index.ts";
import { absentAboard } from "../players/index.ts";
import { Oar } from "../rowing/index.ts";
import { canStand } from "../walking/index.ts";

const SEARCH_U = 128;

/** A circle that must stay free. */
export interface Clearance extends Point {
  radius: number;
}

/** Whether a boat would float at a point, and touch no shore, deck or obstacle. */
export const isOpenWater = ({ terrain, space }: World, point: Point, radius: number): boolean =>
  !terrain.isLand(point) &&
  !terrain.overlap(point, radius, "water") &&
  [space.platforms, space.solids].every((index) => index.near(point, radius).length === 0);

/** Moves something, with all that is on it, to the nearest free water or ground that is outside the clearances. */
export function towAside(thing: Entity, clearances: readonly Clearance[]): void {
  const { world, position, radius } = thing;
  const ashore = world.terrain.isLand(position);
  // A boat leaves its own width free as well, so that the next one can get out past it.
  const margin = ashore ? radius : 3 * radius;
  const isOutside = (spot: Point): boolean =>
    clearances.every((circle) => distance(circle, spot) > circle.radius + margin);
  const fits = (spot: Point): boolean =>
    ashore
      ? canStand(world, undefined, spot, radius) && world.space.roots(spot, radius).length === 0
      : isOpenWater(world, spot, radius);

  const step = Math.max(1, radius);
  const reaches = Array.from({ length: Math.ceil(SEARCH_U / step) }, (_, ring) => (ring + 1) * step);
  const spot = findSpot({ among: pointsAround(position, reaches, 0), needs: [isOutside, fits] });
  if (!spot) return;
  thing.teleport(spot);
  leaveOar(thing);
}

/** Puts an oar on a towed boat that has a crew and no oar, so that the crew can get back. */
function leaveOar(boat: Entity): void {
  const { world } = boat;
  if (!boat.has(Boat) || !world.hasPlugin("rowing") || world.full) return;
  const crewed = playersAboard(boat).length > 0 || absentAboard(boat).length > 0;
  if (crewed && boat.ridersWith(Oar).length === 0) world.spawn("oar", boat.position);
}
