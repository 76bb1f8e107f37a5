import { length, TICK_S, type Tuning } from "../../kernel/index.ts";

/** Drag reaches its full size at this speed, whatever the cap is tuned to. */
const FULL_DRAG_SPEED = 10;

/** The velocity, and the scalar speed that drag and push share. It ignores direction, so turns cost no speed. */
interface Motion {
  vx: number;
  vz: number;
  speed: number;
}

export interface Drive {
  force: number;
  topSpeed: number;
  anchors: number;
}

interface SailData {
  force: number;
  topSpeed: number;
  openness: number;
}

const speedOf = (sail: SailData): number => sail.openness * sail.topSpeed;

/** What some sails give a boat that has so many biting anchors. */
export function driveOf(
  sails: readonly SailData[],
  anchors: number,
  { boat: tuning, anchor }: Tuning,
): Drive {
  let force = 0;
  let topSpeed = 0;
  let weight = 1;
  // Strongest first, so that opening another sail never slows the boat.
  for (const sail of sails.length > 1 ? sails.toSorted((a, b) => speedOf(b) - speedOf(a)) : sails) {
    force += sail.openness * sail.force;
    topSpeed += speedOf(sail) * weight;
    weight *= tuning.extraSailWeight;
  }
  return {
    force: force * anchor.forceFactor ** anchors,
    topSpeed: Math.min(tuning.speedCap, topSpeed * anchor.speedFactor ** anchors),
    anchors,
  };
}

function rescale(motion: Motion, to: number): void {
  const size = length(motion.vx, motion.vz);
  const scale = size > 0 ? Math.max(0, to) / size : 0;
  motion.vx *= scale;
  motion.vz *= scale;
}

function drag(motion: Motion, { anchors }: Drive, tuning: Tuning): void {
  const hull = tuning.boat.baseDrag + tuning.boat.speedDrag * (motion.speed / FULL_DRAG_SPEED) ** 3;
  const bite = anchors > 0 ? tuning.anchor.drag * anchors * (1 - 2 ** -motion.speed) : 0;
  const loss = (hull + bite) * TICK_S;
  motion.speed = Math.max(0, motion.speed - loss);
  rescale(motion, motion.speed > 0 ? length(motion.vx, motion.vz) - loss : 0);
}

function push(motion: Motion, { force, topSpeed }: Drive, rudder: number): void {
  if (force <= 0 || motion.speed >= topSpeed) return;
  const gain = force * TICK_S;
  motion.vx += gain * Math.cos(rudder);
  motion.vz += gain * Math.sin(rudder);
  motion.speed += gain;
  if (motion.speed <= topSpeed) return;
  motion.speed = topSpeed;
  rescale(motion, topSpeed);
}

/** A boat's motion after one tick of drag and sails. */
export function nextMotion(
  { vx, vz, rudder }: Omit<Motion, "speed"> & { rudder: number },
  drive: Drive,
  tuning: Tuning,
): Motion {
  const motion = { vx, vz, speed: length(vx, vz) };
  const pushFirst = drive.anchors > 0 && drive.force > 0;
  if (pushFirst) push(motion, drive, rudder);
  drag(motion, drive, tuning);
  if (!pushFirst) push(motion, drive, rudder);
  return motion;
}
