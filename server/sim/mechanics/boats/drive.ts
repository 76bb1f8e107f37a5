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

// `driveOf` and `nextMotion` reuse these objects, since every boat calls them in every tick. A result holds only until the next call.
const drive: Drive = { force: 0, topSpeed: 0, anchors: 0 };
const motion: Motion = { vx: 0, vz: 0, speed: 0 };

/** What some sails give a boat that has so many biting anchors. */
export function driveOf<Sail>(
  sails: readonly Sail[],
  dataOf: (sail: Sail) => SailData,
  anchors: number,
  { boat: tuning, anchor }: Tuning,
): Readonly<Drive> {
  // Strongest first, so that opening another sail never slows the boat.
  const sorted = sails.length > 1 ? strongestFirst(sails, dataOf) : sails;
  let force = 0;
  let topSpeed = 0;
  let weight = 1;
  for (let at = 0; at < sorted.length; at++) {
    const sail = dataOf(sorted[at] as Sail);
    force += sail.openness * sail.force;
    topSpeed += speedOf(sail) * weight;
    weight *= tuning.extraSailWeight;
  }
  drive.force = anchors > 0 ? force * anchor.forceFactor ** anchors : force;
  drive.topSpeed = Math.min(
    tuning.speedCap,
    anchors > 0 ? topSpeed * anchor.speedFactor ** anchors : topSpeed,
  );
  drive.anchors = anchors;
  return drive;
}

const strongestFirst = <Sail>(sails: readonly Sail[], dataOf: (sail: Sail) => SailData): Sail[] =>
  sails.toSorted((a, b) => speedOf(dataOf(b)) - speedOf(dataOf(a)));

function rescale(to: number): void {
  const size = length(motion.vx, motion.vz);
  const scale = size > 0 ? Math.max(0, to) / size : 0;
  motion.vx *= scale;
  motion.vz *= scale;
}

function drag({ anchors }: Drive, tuning: Tuning): void {
  const hull = tuning.boat.baseDrag + tuning.boat.speedDrag * (motion.speed / FULL_DRAG_SPEED) ** 3;
  const bite = anchors > 0 ? tuning.anchor.drag * anchors * (1 - 2 ** -motion.speed) : 0;
  const loss = (hull + bite) * TICK_S;
  motion.speed = Math.max(0, motion.speed - loss);
  rescale(motion.speed > 0 ? length(motion.vx, motion.vz) - loss : 0);
}

function push({ force, topSpeed }: Drive, rudder: number): void {
  if (force <= 0 || motion.speed >= topSpeed) return;
  const gain = force * TICK_S;
  motion.vx += gain * Math.cos(rudder);
  motion.vz += gain * Math.sin(rudder);
  motion.speed += gain;
  if (motion.speed <= topSpeed) return;
  motion.speed = topSpeed;
  rescale(topSpeed);
}

/** A boat's motion after one tick of drag and sails. */
export function nextMotion(
  { vx, vz, rudder }: Omit<Motion, "speed"> & { rudder: number },
  aboard: Drive,
  tuning: Tuning,
): Readonly<Motion> {
  motion.vx = vx;
  motion.vz = vz;
  motion.speed = length(vx, vz);
  const pushFirst = aboard.anchors > 0 && aboard.force > 0;
  if (pushFirst) push(aboard, rudder);
  drag(aboard, tuning);
  if (!pushFirst) push(aboard, rudder);
  return motion;
}
