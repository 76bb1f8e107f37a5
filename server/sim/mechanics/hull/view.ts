import { type Entity, type Point, TICK_S, wrapAngle } from "../../kernel/index.ts";
import { damageFactor, decayInterval, Hull, isBuffered, isLeakproof } from "./hull.ts";
import { Leak } from "./leak.ts";
import { leakInSector, leakPoint, sectorAngle } from "./sectors.ts";

/** One sector of a hull. */
export interface SectorView {
  /** From 1. */
  sector: number;
  /** Where it lies, in radians in the deck's frame. */
  angle: number;
  /** From 0 to 1. */
  damage: number;
  /** Its leak, open or patched. */
  leak: Entity | undefined;
  /** The world point round which a new leak opens, within the hull's variances. */
  leakPoint: Point;
}

/** A hull as it is now. */
export interface HullView {
  /** Each sector, in order. */
  sectors: SectorView[];
  /** The leaks that belong to no sector, open or patched. */
  punctures: Entity[];
  /** Whether damage opens no leak in it. */
  leakproof: boolean;
  /** Whether a health buffer is aboard. */
  buffered: boolean;
  /** What crash damage is multiplied by: 1 with no buffer. */
  damageFactor: number;
  /** Seconds for each point lost to decay, with any buffer counted. 0 is none. */
  decayInterval: number;
  /** Seconds of that interval that have passed. */
  decayElapsed: number;
}

/** Reads a hull, and changes nothing. Throws if the entity has none. */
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
