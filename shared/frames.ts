import { type Point, type Pose, rotate, wrapAngle } from "./geometry.ts";

// Every conversion between frames is here. `toWorld`, `toLocal` and `reframe` cross one plain pose. The others take
// entities, and follow what each one rides to any depth.

/** A pose in the frame of its `platform`, or in the world's if it has none. An entity is one. */
export interface Framed extends Pose {
  /** What it rides, if anything. */
  readonly platform?: Framed | undefined;
}

/** The frame whose origin and axes are an entity's own, or undefined for the world's. */
export type Frame = Framed | undefined;

/** The world's own frame. */
export const WORLD = undefined;

/** An entity that is passed as a pose. Its numbers are a world pose only while it rides nothing. */
type EntityPose = Pose & { readonly world: object };

/** @deprecated With an entity as the frame, use `toWorld(worldPose(entity), local)`, which is right whatever it rides. */
export function toWorld(frame: EntityPose | undefined, local: Point): Point;
/** Converts a point on an entity to a world point, given `worldPose(entity)` as the frame. An undefined frame is the world. */
export function toWorld(frame: Pose | undefined, local: Point): Point;
export function toWorld(frame: Pose | undefined, local: Point): Point {
  if (!frame) return { x: local.x, z: local.z };
  const turned = rotate(local, frame.rotation);
  turned.x += frame.x;
  turned.z += frame.z;
  return turned;
}

/** @deprecated With an entity as the frame, use `toLocal(worldPose(entity), point)`, which is right whatever it rides. */
export function toLocal(frame: EntityPose | undefined, point: Point): Point;
/** Converts a world point to a point on an entity, given `worldPose(entity)` as the frame. An undefined frame is the world. */
export function toLocal(frame: Pose | undefined, point: Point): Point;
export function toLocal(frame: Pose | undefined, point: Point): Point {
  if (!frame) return { x: point.x, z: point.z };
  return rotate({ x: point.x - frame.x, z: point.z - frame.z }, -frame.rotation);
}

/** @deprecated Pass `worldPose(entity)` in place of an entity as a frame. For an entity's own pose in the world, use `worldPose`. */
export function reframe(pose: Pose, from: EntityPose | undefined, to: EntityPose | undefined): Pose;
/** Converts a pose from one frame to another. Both frames are world poses, such as `worldPose` gives. */
export function reframe(pose: Pose, from: Pose | undefined, to: Pose | undefined): Pose;
export function reframe(pose: Pose, from: Pose | undefined, to: Pose | undefined): Pose {
  const { x, z } = toLocal(to, toWorld(from, pose));
  return { x, z, rotation: wrapAngle(pose.rotation + (from?.rotation ?? 0) - (to?.rotation ?? 0)) };
}

/** Where an entity is in the world and which way it faces there, whatever it rides. */
export const worldPose = (entity: Framed): Pose => convertPose(entity, entity.platform, WORLD);

/** The outermost platform that an entity rides, or the entity itself if it rides nothing. */
export function rootOf<Rider extends { readonly platform?: Rider | undefined }>(entity: Rider): Rider {
  let root = entity;
  while (root.platform) root = root.platform;
  return root;
}

/** A point of one frame, expressed in another. It passes only through the frames between the two, so it stays exact on a shared deck. */
export function convertPoint(point: Point, from: Frame, to: Frame): Point {
  if (from === to) return { x: point.x, z: point.z };
  if (to && !isInside(from, to))
    return toLocal(to, from === to.platform ? point : convertPoint(point, from, to.platform));
  const outer = toWorld(from, point);
  return from?.platform === to ? outer : convertPoint(outer, from?.platform, to);
}

/** A heading of one frame, expressed in another, from -π to π. */
export const convertAngle = (angle: number, from: Frame, to: Frame): number =>
  wrapAngle(from === to ? angle : angle + headingOf(from) - headingOf(to));

/** A direction or a velocity along the axes of one frame, expressed along those of another. */
export const convertVector = (vector: Point, from: Frame, to: Frame): Point =>
  rotate(vector, headingOf(from) - headingOf(to));

/** A pose of one frame, expressed in another. */
export function convertPose(pose: Pose, from: Frame, to: Frame): Pose {
  const { x, z } = convertPoint(pose, from, to);
  return { x, z, rotation: convertAngle(pose.rotation, from, to) };
}

/** How far a frame's axes are turned from the world's. */
function headingOf(frame: Frame): number {
  let heading = 0;
  for (let each = frame; each; each = each.platform) heading += each.rotation;
  return heading;
}

/** Whether `inner` rides `outer`, at any depth. */
function isInside(inner: Frame, outer: Framed): boolean {
  for (let each = inner?.platform; each; each = each.platform) if (each === outer) return true;
  return false;
}
