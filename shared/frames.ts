import { type Point, type Pose, rotate, wrapAngle } from "./geometry.ts";

/** The world point of `local`, a point in `frame`. No frame means the world itself. */
export function toWorld(frame: Pose | undefined, local: Point): Point {
  if (!frame) return { x: local.x, z: local.z };
  const turned = rotate(local, frame.rotation);
  turned.x += frame.x;
  turned.z += frame.z;
  return turned;
}

/** The point in `frame` of a world point. */
export function toLocal(frame: Pose | undefined, point: Point): Point {
  if (!frame) return { x: point.x, z: point.z };
  return rotate({ x: point.x - frame.x, z: point.z - frame.z }, -frame.rotation);
}

/** A pose in the frame `from`, expressed in the frame `to`. */
export function reframe(pose: Pose, from: Pose | undefined, to: Pose | undefined): Pose {
  const { x, z } = toLocal(to, toWorld(from, pose));
  return { x, z, rotation: wrapAngle(pose.rotation + (from?.rotation ?? 0) - (to?.rotation ?? 0)) };
}
