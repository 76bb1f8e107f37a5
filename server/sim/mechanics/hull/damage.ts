import type { Entity, GameEvents, Point } from "../../kernel/index.ts";
import { bearing, checkArgument, ORIGIN, pointArgs, z } from "../../kernel/index.ts";
import { struckSpot } from "../boats/collisions.ts";
import { changeHealth } from "../vitals/index.ts";
import { bumperAt, strikeBumper } from "./bumper.ts";
import { damageFactor, followSectorEdits, Hull, isLeakproof, leakCausesOf } from "./hull.ts";
import { announceLeak, Leak, type LeakSize, leakSize, spawnLeak } from "./leak.ts";
import { openSectorLeak, sectorAt } from "./sectors.ts";

const FULL_CRASH_SPEED = 10;

export function takeImpact(boat: Entity, hit: GameEvents["on_collide"]): void {
  const { impact } = boat.world.tuning;
  if (!boat.has(Hull) || hit.alignment <= impact.minAlignment || hit.speed <= impact.minSpeed) return;
  const angle = bearing(ORIGIN, struckSpot(boat, hit));
  const damage = boat.get(Hull).crashDamage * Math.min(hit.speed / FULL_CRASH_SPEED, 1);

  const bumper = bumperAt(boat, angle);
  if (bumper) {
    strikeBumper(bumper, wholePoints(damage), hit.other === null);
    return;
  }
  if (hit.speed > impact.leakSpeed)
    damageSector(boat, sectorAt(boat.get(Hull), angle), hit.speed - impact.leakSpeed);
  changeHealth(boat, -wholePoints(damage * damageFactor(boat)));
}

/** Rounds down, with some slack so that a hit at exactly 3 u/s costs 21 points from every bearing. */
const wholePoints = (damage: number): number => Math.floor(damage + 1e-9);

/**
 * Opens a new leak at a world point on a boat's deck, and returns it.
 *
 * A hull that is leakproof, or already has `limits.leaksPerBoat` leaks, loses health instead, and the result is
 * undefined. Throws for a bad point or size, and for a stowed boat.
 */
export function puncture(boat: Entity, point: Point, size: LeakSize): Entity | undefined {
  checkArgument(boat, "point", pointArgs, { x: point?.x, z: point?.z });
  checkArgument(boat, "size", leakSize, size);
  if (boat.inLimbo) throw new Error(`${boat} is stowed, so it cannot be punctured`);
  const { leaks, limits } = boat.world.tuning;
  if (isLeakproof(boat) || boat.ridersWith(Leak).length >= limits.leaksPerBoat) {
    changeHealth(boat, -(size === "small" ? leaks.smallPunctureDamage : leaks.mediumPunctureDamage));
    return undefined;
  }
  const leak = spawnLeak(boat, point, size, null);
  announceLeak(boat, leak);
  return leak;
}

/**
 * Adds damage to one sector of a hull, at no cost in health. Sectors count from 1, and their damage stops at 1.
 *
 * If the total has reached a leak threshold, the sector's leak opens, even through a patch, and is returned. An amount
 * of 0 only does that. Throws for a sector that the hull lacks, or a negative amount.
 */
export function damageSector(boat: Entity, sector: number, amount: number): Entity | undefined {
  const { sectors } = boat.get(Hull);
  checkArgument(boat, "sector", z.int().min(1).max(sectors.length), sector);
  checkArgument(boat, "amount", z.number().min(0), amount);
  followSectorEdits(boat);
  const hull = boat.edit(Hull);
  hull.sectors = hull.sectors.with(sector - 1, Math.min(1, (hull.sectors[sector - 1] ?? 0) + amount));
  hull.applied.leaks = leakCausesOf(hull);
  return openSectorLeak(boat, hull, sector);
}
