import { clamp, type Entity, shapeOf, TICK_S, wrapAngle } from "../../kernel/index.ts";
import { Spin } from "../platforms/index.ts";
import { Walker } from "../walking/index.ts";

/** This near its target the rudder starts to slow, which is why it rests a few degrees short. */
const DEAD_ZONE = Math.PI / 32;
const TURN_ACCELERATION = Math.PI;

/** Two headings whose x and z each differ by less than this count as the same. */
const HEADING_TOLERANCE = 0.1;

/** A hull that has fallen behind its rudder catches up at no more than this many radians a second. */
const MAX_SWING_RATE = 1.5;

/** The ends of a hull move no further than this in a tick, so that they cannot pass over a rock. */
const MAX_SWING_U = 0.35;

interface Rudder {
  rudder: number;
  rudderTarget: number;
  turnRate: number;
}

/** The short way from one heading to another. An exact about-turn goes towards rising angle. */
export function shortTurn(from: number, to: number): number {
  const turn = wrapAngle(to - from);
  return turn < -Math.PI + 1e-9 ? Math.PI : turn;
}

export const isOnHeading = (rudder: number, heading: number): boolean =>
  Math.abs(Math.cos(rudder) - Math.cos(heading)) < HEADING_TOLERANCE &&
  Math.abs(Math.sin(rudder) - Math.sin(heading)) < HEADING_TOLERANCE;

const isSteering = (rider: Entity): boolean => rider.hasTag("steeringboat") && rider.has(Walker);

/** The radians a second at which the rudder of a boat at this speed may turn. */
export function rateLimit(boat: Entity, { rudder, rudderTarget }: Rudder, speed: number): number {
  if (Math.abs(shortTurn(rudder, rudderTarget)) < DEAD_ZONE) return 0;
  const { boat: tuning, skills } = boat.world.tuning;
  const bands = tuning.rudderRates;
  let at = 0;
  while (at < bands.length - 1 && !(speed <= (bands[at]?.upToSpeed as number))) at++;
  const band = bands[at];
  const mastered = boat.ridersWith("master_crewman").some(isSteering);
  return (band?.radiansPerSecond ?? 0) * (mastered ? skills.masterRudderFactor : 1);
}

/** The radians that a hull would turn in this tick to follow its rudder. A round one never does, nor one that is halted or spins. */
export function swingNeeded(boat: Entity, { rudder }: Rudder): number {
  if (!shapeOf(boat) || boat.has(Spin) || boat.hasTag("halted")) return 0;
  const turn = shortTurn(boat.rotation, rudder);
  const most = Math.min(MAX_SWING_RATE * TICK_S, MAX_SWING_U / boat.radius);
  return Math.abs(turn) < 1e-9 ? 0 : clamp(turn, -most, most);
}

/** One tick of the rudder, in place. */
export function turnRudder(data: Rudder, limit: number): void {
  const { rudder, rudderTarget, turnRate } = data;
  const turn = shortTurn(rudder, rudderTarget);
  const change = TURN_ACCELERATION * TICK_S;
  // At the limit the rate falls again, so it flutters. That is part of the feel.
  data.turnRate = turnRate < limit ? Math.min(limit, turnRate + change) : Math.max(0, turnRate - change);
  data.rudder = wrapAngle(rudder + Math.sign(turn) * Math.min(Math.abs(turn), data.turnRate * TICK_S));
}
