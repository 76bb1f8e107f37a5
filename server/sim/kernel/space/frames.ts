import { reframe } from "../../../../shared/frames.ts";
import { type Point, TAU, wrapAngle } from "../../../../shared/geometry.ts";
import { isBeyond } from "../../../../shared/shape/body.ts";
import { checkWorld, isPoint, withinLimits, withoutOvershoot } from "../changes/integrity.ts";
import type { Entity } from "../entities/entity.ts";
import { Riders } from "./riders.ts";

/**
 * The one way to change an entity's frame. It stays where it is in the world. A platform, and what is stowed or removed,
 * ride nothing. Throws if `onto` is no platform of its world.
 */
export function changeFrame(entity: Entity, onto: Entity | undefined): void {
  const rides = onto && !entity.inLimbo && !entity.removed && !entity.hasTag("walkableplatform");
  const platform = rides ? onto : undefined;
  const from = entity.platform;
  if (from === platform) return;
  if (platform) {
    checkWorld(entity.world, platform);
    if (!platform.hasTag("walkableplatform")) throw new Error(`${entity} cannot stand on ${platform}`);
  }
  const pose = withinLimits(reframe(entity, from, platform));
  attach(entity, platform);
  entity.place(pose, pose.rotation);
  entity.world.space.file(entity);
  entity.touch("frame");
  // An obstacle may have come to cross a rim, or ceased to.
  if (entity.hasTag("solid")) for (const deck of [from, platform]) deck?.reshape();
  for (const occupant of entity.occupants) changeFrame(occupant, platform);
  entity.emit("frame_changed", { from });
}

/** Links an entity and a platform, with no other effect. Loading needs only this. */
export function attach(entity: Entity, platform: Entity | undefined): void {
  entity.platform?.aboard?.delete(entity);
  entity.set("platform", platform);
  entity.reshape();
  if (!platform) return;
  platform.aboard ??= new Riders();
  platform.aboard.add(entity);
}

/** Moves an entity within its frame. Those who hold a place on it keep that place. */
export function moveInFrame(entity: Entity, to: Point, rotation: number): void {
  const point = checkPose(entity, to, rotation);
  if (point.x === entity.x && point.z === entity.z && rotation === entity.rotation) return;
  // A frozen list is slow to walk with `for...of`, and this runs for everything that moves.
  for (let at = 0; at < entity.occupants.length; at++) {
    const occupant = entity.occupants[at] as Entity;
    if (occupant.platform === entity) continue;
    const relative = reframe(occupant, undefined, entity);
    const carried = withinLimits(reframe(relative, { x: point.x, z: point.z, rotation }, undefined));
    moveInFrame(occupant, carried, carried.rotation);
  }
  entity.place(point, wrapAngle(rotation % TAU));
  entity.index?.put(entity);
  // An obstacle may have come to cross the rim, or ceased to.
  if (entity.platform && entity.hasTag("solid")) entity.platform.reshape();
  // A step about a deck changes nothing of what is under it. A shape may sweep over someone, though.
  if (!entity.platform || entity.geometry || isBeyond(entity.platform, point, 0))
    entity.world.unsettle(entity);
}

/** Throws for a pose that a world cannot hold. Returns the point, brought back if it was just past the limit. */
export function checkPose(entity: Entity, to: Point, rotation: number): Point {
  if (isPoint(to) && Number.isFinite(rotation)) return to;
  const point = withoutOvershoot(to);
  if (isPoint(point) && Number.isFinite(rotation)) return point;
  throw new Error(`Cannot move ${entity} to (${point.x}, ${point.z}), facing ${rotation}`);
}
