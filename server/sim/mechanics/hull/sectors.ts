import type { Entity, Frozen, Point } from "../../kernel/index.ts";
import { checkArgument, clamp, ORIGIN, polar, TAU, toWorld, z } from "../../kernel/index.ts";
import { Hull, type LeakCauses, leakCausesOf } from "./hull.ts";
import { announceLeak, Leak, type LeakSize, openLeak, spawnLeak } from "./leak.ts";

/** Leaks open 2.5 ± 1 u from the centre of a deck of this radius or less, and in proportion on a larger one. */
const STANDARD_DECK_U = 4;
const LEAK_RADIUS_U = 2.5;
const LEAK_RADIUS_VARIANCE_U = 1;

/** Leaks stay this far inside the rim. */
const RIM_MARGIN_U = 0.5;

/** In the deck's frame. Sectors count from 1, and the last lies along +x. */
export const sectorAngle = (boat: Entity, sector: number): number =>
  (sector * TAU) / boat.get(Hull).sectors.length;

export function sectorAt(boat: Entity, angle: number): number {
  const count = boat.get(Hull).sectors.length;
  return (Math.round((angle / TAU) * count) + count) % count || count;
}

export const leakInSector = (boat: Entity, sector: number): Entity | undefined =>
  boat.ridersWith(Leak).find((leak) => leak.get(Leak).sector === sector);

const deckScale = (boat: Entity): number => Math.max(1, boat.radius / STANDARD_DECK_U);

/** The world point that lies by these offsets from the middle of where a sector's leak opens. */
export function leakPoint(boat: Entity, sector: number, turn = 0, outwards = 0): Point {
  const middle = boat.get(Hull).leakRadius ?? LEAK_RADIUS_U * deckScale(boat);
  const reach = clamp(middle + outwards, 0, Math.max(0, boat.radius - RIM_MARGIN_U));
  return toWorld(boat, polar(ORIGIN, sectorAngle(boat, sector) + turn, reach));
}

function randomLeakPoint(boat: Entity, sector: number): Point {
  const { random } = boat.world;
  const { leakAngleVariance, leakRadiusVariance } = boat.get(Hull);
  const spread = leakRadiusVariance ?? LEAK_RADIUS_VARIANCE_U * deckScale(boat);
  const turn = random.between(-leakAngleVariance, leakAngleVariance);
  return leakPoint(boat, sector, turn, random.between(-spread, spread));
}

function sizeCalledFor(causes: Frozen<LeakCauses>, sector: number): LeakSize | undefined {
  const damage = causes.sectors[sector - 1] ?? 0;
  if (!(damage > 0 && damage >= causes.smallLeakAt)) return undefined;
  return damage >= causes.mediumLeakAt ? "medium" : "small";
}

function openSectorLeak(boat: Entity, sector: number): Entity | undefined {
  const size = sizeCalledFor(boat.get(Hull), sector);
  if (!size || boat.inLimbo) return undefined;
  const old = leakInSector(boat, sector);
  if (old) openLeak(old, size);
  const leak = old ?? spawnLeak(boat, randomLeakPoint(boat, sector), size, sector);
  announceLeak(boat, leak);
  return leak;
}

/**
 * Adds to a sector's damage, up to 1, at no cost in health. Opens the leak that the total calls for, through any patch,
 * and returns it; an amount of 0 does only that. Throws for a sector that the hull lacks, or a negative amount.
 */
export function damageSector(boat: Entity, sector: number, amount: number): Entity | undefined {
  const { sectors } = boat.get(Hull);
  checkArgument(boat, "sector", z.int().min(1).max(sectors.length), sector);
  checkArgument(boat, "amount", z.number().min(0), amount);
  followSectorEdits(boat);
  const hull = boat.edit(Hull);
  hull.sectors = hull.sectors.with(sector - 1, Math.min(1, (hull.sectors[sector - 1] ?? 0) + amount));
  hull.applied.leaks = leakCausesOf(hull);
  return openSectorLeak(boat, sector);
}

const sameCauses = (a: Frozen<LeakCauses>, b: Frozen<LeakCauses>): boolean =>
  Object.is(a.smallLeakAt, b.smallLeakAt) &&
  Object.is(a.mediumLeakAt, b.mediumLeakAt) &&
  a.sectors.length === b.sectors.length &&
  a.sectors.every((damage, index) => Object.is(damage, b.sectors[index]));

/** Opens the leak of each sector that an edit has made worse, by more damage or by a lower threshold. */
export function followSectorEdits(boat: Entity): void {
  const hull = boat.get(Hull);
  const before = hull.applied.leaks;
  if (sameCauses(before, hull)) return;
  boat.edit(Hull).applied.leaks = leakCausesOf(hull);
  for (const leak of boat.ridersWith(Leak))
    if ((leak.get(Leak).sector ?? 0) > hull.sectors.length) leak.edit(Leak).sector = null;
  for (const [index, damage] of hull.sectors.entries()) {
    const [was, is] = [sizeCalledFor(before, index + 1), sizeCalledFor(hull, index + 1)];
    const worse = damage > (before.sectors[index] ?? 0) || (was !== is && was !== "medium");
    if (worse && boat.has(Hull)) openSectorLeak(boat, index + 1);
  }
}
