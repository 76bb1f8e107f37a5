import { convertPose, type Framed } from "../../../../shared/frames.ts";
import { type Point, TAU, wrapAngle } from "../../../../shared/geometry.ts";
import { areCoordinates, clampToWorld, soundPoint } from "../../../../shared/limits.ts";
import { isBeyondAt } from "../../../../shared/shape/body.ts";
import { checkWorld } from "../changes/integrity.ts";
import { CHANGE } from "../changes/record.ts";
import type { Entity } from "../entities/entity.ts";
import { Riders } from "./riders.ts";

/**
 * Puts an entity in the frame of the platform `onto`, or of the world if that is undefined. The entity stays where it is
 * in the world. A game seldom needs this, since each tick puts whatever has moved in the frame of the platform under it.
 * To put something on a deck, use `entity.teleport`.
 *
 * **It does nothing to a platform**, as in `changeFrame(raft, galleon)`, because a platform cannot ride another. To
 * carry a raft out of sight, use `stow(raft, galleon)`, and `unstow` to launch it. To keep one of your own platforms
 * beside another, call its `moveTo` in the `motion` phase. It also does nothing to an entity that is stowed or removed.
 *
 * Throws if `onto` is not a platform of the entity's world.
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
  const { x, z } = clampToWorld(pose);
  entity.place(x, z, pose.rotation);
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
  let { x, z } = to;
  if (!areCoordinates(x, z) || !Number.isFinite(rotation)) ({ x, z } = checkPose(entity, to, rotation));
  if (x === entity.x && z === entity.z && rotation === entity.rotation) return;
  if (entity.occupants.length > 0) carryOccupants(entity, { x, z, rotation, platform: entity.platform });
  // The remainder is slow to take, and nearly every angle is within a turn already.
  entity.place(x, z, rotation > -Math.PI && rotation <= Math.PI ? rotation : wrapAngle(rotation % TAU));
  entity.index?.put(entity);
  const { platform, world } = entity;
  if (platform && entity.geometry) world.space.noteOverhang(entity);
  const isObstacle = platform !== undefined && entity.hasTag("solid");
  // An obstacle may have come to cross the rim, or ceased to.
  if (isObstacle) platform.mark(CHANGE.structure);
  // A walker's own step about a deck changes nothing of what is under it or beside it. Any other move may.
  const isStep = platform && !isObstacle && !entity.geometry && world.tasks.isTrusted;
  if (!isStep || isBeyondAt(platform, x, z, 0)) world.unsettle(entity);
}

/** Brings along those who hold a place on a host, before it moves to a pose. */
function carryOccupants(host: Entity, to: Framed): void {
  for (const occupant of host.occupants) {
    if (occupant.platform === host) continue;
    const carried = convertPose(convertPose(occupant, occupant.platform, host), to, host.platform);
    moveInFrame(occupant, clampToWorld(carried), carried.rotation);
  }
}

/** Throws for a pose that a world cannot hold. Returns the point, brought back if it was just past the limit. */
export function checkPose(entity: Entity, to: Point, rotation: number): Point {
  const point = soundPoint(to);
  if (point && Number.isFinite(rotation)) return point;
  throw new Error(`Cannot move ${entity} to (${to.x}, ${to.z}), facing ${rotation}`);
}
