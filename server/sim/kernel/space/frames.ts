import { convertPose } from "../../../../shared/frames.ts";
import { type Point, TAU, wrapAngle } from "../../../../shared/geometry.ts";
import { clampToWorld, soundPoint } from "../../../../shared/limits.ts";
import { isBeyond } from "../../../../shared/shape/body.ts";
import { checkWorld } from "../changes/integrity.ts";
import { CHANGE } from "../changes/record.ts";
import type { Entity } from "../entities/entity.ts";
import { Riders } from "./riders.ts";

/**
 * The one way to change an entity's frame. It stays where it is in the world. A platform boards nothing, and neither
 * does what is stowed or removed. Throws if `onto` is no platform of its world.
 */
export function changeFrame(entity: Entity, onto: Entity | undefined): void {
  const rides = onto && !entity.inLimbo && !entity.removed && !entity.hasTag("walkableplatform");
  const platform = rides ? onto : undefined;
  const from = entity.platform;
  if (from === platform || isStowedAboard(entity)) return;
  if (platform) {
    checkWorld(entity.world, platform);
    if (!platform.hasTag("walkableplatform")) throw new Error(`${entity} cannot stand on ${platform}`);
  }
  const pose = convertPose(entity, from, platform);
  linkPlatform(entity, platform);
  entity.place(clampToWorld(pose), pose.rotation);
  entity.world.space.file(entity);
  entity.mark(CHANGE.frame);
  // An obstacle may have come to cross a rim, or ceased to.
  if (entity.hasTag("solid")) for (const deck of [from, platform]) deck?.mark(CHANGE.structure);
  for (const occupant of entity.occupants) changeFrame(occupant, platform);
  entity.emit("frame_changed", { from });
}

/** Such an entity stays on its platform until it is unstowed, stowed in something else, or removed. */
export const isStowedAboard = ({ inLimbo, platform, holder, removed }: Entity): boolean =>
  inLimbo && !holder && !removed && platform?.inLimbo === true && platform.hasTag("walkableplatform");

/** Links an entity and a platform, with no other effect. Loading needs only this. */
export function linkPlatform(entity: Entity, platform: Entity | undefined): void {
  entity.platform?.aboard?.delete(entity);
  entity.set("platform", platform);
  entity.mark(CHANGE.structure);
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
    const moved = { x: point.x, z: point.z, rotation, platform: entity.platform };
    const relative = convertPose(occupant, occupant.platform, entity);
    const carried = convertPose(relative, moved, entity.platform);
    moveInFrame(occupant, clampToWorld(carried), carried.rotation);
  }
  entity.place(point, wrapAngle(rotation % TAU));
  entity.index?.put(entity);
  const { platform, world } = entity;
  const isObstacle = platform !== undefined && entity.hasTag("solid");
  // An obstacle may have come to cross the rim, or ceased to.
  if (isObstacle) platform.mark(CHANGE.structure);
  // A walker's own step about a deck changes nothing of what is under it or beside it. Any other move may.
  const isStep = platform && !isObstacle && !entity.geometry && world.tasks.isTrusted;
  if (!isStep || isBeyond(platform, point, 0)) world.unsettle(entity);
}

/** Throws for a pose that a world cannot hold. Returns the point, brought back if it was just past the limit. */
export function checkPose(entity: Entity, to: Point, rotation: number): Point {
  const point = soundPoint(to);
  if (point && Number.isFinite(rotation)) return point;
  throw new Error(`Cannot move ${entity} to (${to.x}, ${to.z}), facing ${rotation}`);
}
