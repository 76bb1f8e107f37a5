import type { Point } from "keelson/client";
import type { Animate } from "keelson/pixi";
import { WAKE } from "../art/hulls.ts";
import { bearing, clamp, distance, ease, easeAngle, polar } from "../maths.ts";
import { shoulderOf, somewhereOnRim } from "../rims.ts";
import type { Figure } from "../scene/figure.ts";
import { FOAM } from "../scene/particles.ts";
import { addSheet } from "./sheet.ts";

const ROWS = 12;
const ROW_SECONDS = 0.45;
/** No boat is this fast, so it has been teleported. */
const CUT_SPEED = 40;

const blend = (from: Point, to: Point, share: number): Point =>
  polar(from, bearing(from, to), distance(from, to) * share);

/** The trail that a hull leaves, through the places where it has really been. */
export function addWake(figure: Figure): Animate {
  const { entity } = figure;
  const sheet = addSheet(figure, "surface", WAKE, 3, ROWS);
  let trail: { left: Point; right: Point }[] = [];
  let last: Point = figure.pose;
  let [speed, course, age] = [0, 0, 0];

  return (frame) => {
    const { pose } = figure;
    const pace = distance(last, pose) / Math.max(frame.seconds, 0.001);
    if (pace > CUT_SPEED) trail = [];
    else speed = ease(speed, pace, 2, frame.seconds);
    if (pace > 0.05) course = easeAngle(course, bearing(last, pose), speed < 0.2 ? 100 : 6, frame.seconds);
    last = pose;
    sheet.mesh.visible = speed > 0.15 && !figure.game.terrain.isLand(pose);
    if (!sheet.mesh.visible) {
      trail = [];
      return;
    }

    const head = { left: shoulderOf(entity, pose, course, -1), right: shoulderOf(entity, pose, course, 1) };
    age += frame.seconds;
    if (trail.length === 0) age = 0;
    if (age >= ROW_SECONDS || trail.length === 0) trail = [head, ...trail.slice(0, ROWS - 1)];
    age %= ROW_SECONDS;
    const span = Math.min(ROWS - 1, trail.length - 1 + age / ROW_SECONDS);
    sheet.mesh.alpha = clamp((speed - 0.15) / 1.5, 0, 1);
    sheet.bend((across, row) => {
      // The rows are spread over as much trail as there is, and slide between its places so that they do not jump.
      const back = (row / (ROWS - 1)) * span;
      const index = back - age / ROW_SECONDS;
      const newer = trail[Math.floor(index)] ?? head;
      const older = trail[Math.floor(index) + 1] ?? newer;
      const share = index < 0 ? (back * ROW_SECONDS) / age : index % 1;
      const [left, right] = [blend(newer.left, older.left, share), blend(newer.right, older.right, share)];
      const spread = distance(left, right) * 0.51 + Math.sqrt(back) * 0.45;
      const { x, z } = polar(blend(left, right, 0.5), bearing(left, right), across * spread);
      return { x: x - pose.x, z: z - pose.z + 0.25 };
    });
    const edge = somewhereOnRim(entity, { x: 0, z: 0.25, rotation: pose.rotation });
    figure.shed(FOAM, Math.min(12, speed * 5), frame, edge.x * 1.06, edge.z * 1.06);
  };
}
