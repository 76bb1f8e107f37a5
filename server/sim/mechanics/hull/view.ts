import { type Entity, type Point, TICK_S, wrapAngle } from "../../kernel/index.ts";
import { damageFactor, decayInterval, Hull, isBuffered, isLeakproof } from "./hull.ts";
import { Leak } from "./leak.ts";
import { leakInSector, leakPoint, sectorAngle } from "./sectors.ts";

/** Describes one sector of a hull, as `hullOf` returns it. */
export interface SectorView {
  /** The sector's number, counting from 1. */
  sector: number;
  /** The sector's direction from the centre, in radians in the deck's frame. */
  angle: number;
  /** The sector's damage, from 0 to 1. */
  damage: number;
  /** The sector's leak, open or patched, if it has one. */
  leak: Entity | undefined;
  /** The world point round which a new leak opens, within the hull's variances. */
  leakPoint: Point;
}

/** Describes the present state of a hull, as `hullOf` returns it. */
export interface HullView {
  /** Each sector, in order. */
  sectors: SectorView[];
  /** The leaks that belong to no sector, open or patched. */
  punctures: Entity[];
  /** Whether the hull is leakproof, so that no damage opens a leak. */
  leakproof: boolean;
  /** Whether a health buffer is aboard. */
  buffered: boolean;
  /** What crash damage is multiplied by, which is 1 with no buffer. A game can apply it to its own damage too. */
  damageFactor: number;
  /**
   * The seconds for each point of health lost to decay, with any buffer counted. It is 0 if the hull does not decay.
   */
  decayInterval: number;
  /** Seconds of that interval that have passed. */
  decayElapsed: number;
}

/**
 * Returns the present state of a boat's hull: its sectors, leaks, buffer and decay. Throws if the entity has no `Hull`.
 */
export function hullOf(boat: Entity): HullView {
  const hull = boat.get(Hull);
  const { sectors, decaySeconds, decayedAt } = hull;
  return {
    sectors: sectors.map((damage, index) => ({
      sector: index + 1,
      angle: wrapAngle(sectorAngle(hull, index + 1)),
      damage,
      leak: leakInSector(boat, index + 1),
      leakPoint: leakPoint(boat, hull, index + 1),
    })),
    punctures: boat.ridersWith(Leak).filter((leak) => leak.get(Leak).sector === null),
    leakproof: isLeakproof(boat),
    buffered: isBuffered(boat),
    damageFactor: damageFactor(boat),
    decayInterval: decayInterval(boat),
    decayElapsed: decaySeconds > 0 ? (boat.world.tick - decayedAt) * TICK_S : 0,
  };
}
