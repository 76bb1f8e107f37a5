import type { Entity, Point } from "../../kernel/index.ts";
import { checkArgument, ORIGIN, polar, TAU, TICK_S, wrapAngle, z } from "../../kernel/index.ts";
import { Walker } from "../walking/index.ts";
import { Boat, speedOf } from "./boat.ts";

/** This near its target the rudder starts to slow, which is why it rests a few degrees short. */
const DEAD_ZONE = Math.PI / 32;
const TURN_ACCELERATION = Math.PI;

/** Two headings whose x and z each differ by less than this count as the same. */
const HEADING_TOLERANCE = 0.1;

/** The short way from one heading to another. An exact about-turn goes towards rising angle. */
export function shortTurn(from: number, to: number): number {
  const turn = wrapAngle(to - from);
  return turn < -Math.PI + 1e-9 ? Math.PI : turn;
}

export function isOnHeading(rudder: number, heading: number): boolean {
  const a: Point = polar(ORIGIN, rudder, 1);
  const b: Point = polar(ORIGIN, heading, 1);
  return Math.abs(a.x - b.x) < HEADING_TOLERANCE && Math.abs(a.z - b.z) < HEADING_TOLERANCE;
}

/** The radians that a boat's rudder must turn to a heading, the short way: negative is to the left. 0 if it is near enough. */
export function turnNeeded(boat: Entity, heading: number): number {
  const { rudder } = boat.get(Boat);
  return isOnHeading(rudder, heading) ? 0 : shortTurn(rudder, heading);
}

const anyAngle = z.number();

/** Orders a heading, in radians in the world's frame. The rudder turns to it at its own rate. Throws if it is not finite. */
export function setRudderTarget(boat: Entity, heading: number): void {
  checkArgument(boat, "heading", anyAngle, heading);
  const data = boat.edit(Boat);
  data.rudderTarget = wrapAngle(heading % TAU);
  if (!isOnHeading(data.rudder, heading)) boat.addTag("boat_turning");
  boat.wake(Boat);
}

function rateLimit(boat: Entity): number {
  const { boat: tuning, skills } = boat.world.tuning;
  const speed = speedOf(boat);
  const band = tuning.rudderRates.find(({ upToSpeed }) => speed <= upToSpeed) ?? tuning.rudderRates.at(-1);
  const mastered = boat.ridersWith(Walker).some(isMasterHelmsman);
  return (band?.radiansPerSecond ?? 0) * (mastered ? skills.masterRudderFactor : 1);
}

const isMasterHelmsman = (rider: Entity): boolean =>
  rider.hasTag("steeringboat") && rider.hasTag("master_crewman");

export function isRudderSettled(boat: Entity): boolean {
  const { rudder, rudderTarget, turnRate } = boat.get(Boat);
  return turnRate === 0 && Math.abs(shortTurn(rudder, rudderTarget)) < DEAD_ZONE;
}

/** One tick of the rudder. Says whether it is still turning. */
export function turnRudder(boat: Entity): boolean {
  const { rudder, rudderTarget, turnRate } = boat.get(Boat);
  const turn = shortTurn(rudder, rudderTarget);
  const limit = Math.abs(turn) < DEAD_ZONE ? 0 : rateLimit(boat);
  if (limit > 0 || turnRate > 0) {
    const data = boat.edit(Boat);
    const change = TURN_ACCELERATION * TICK_S;
    // At the limit the rate falls again, so it flutters. That is part of the feel.
    data.turnRate = turnRate < limit ? Math.min(limit, turnRate + change) : Math.max(0, turnRate - change);
    data.rudder = wrapAngle(rudder + Math.sign(turn) * Math.min(Math.abs(turn), data.turnRate * TICK_S));
  }
  // An edit of either angle starts a turn too.
  if (limit > 0 && !boat.hasTag("boat_turning") && !isOnHeading(boat.get(Boat).rudder, rudderTarget))
    boat.addTag("boat_turning");
  if (boat.hasTag("boat_turning") && isOnHeading(boat.get(Boat).rudder, rudderTarget)) {
    boat.removeTag("boat_turning");
    boat.emit("stopturning");
  }
  return limit > 0 || turnRate > 0;
}
