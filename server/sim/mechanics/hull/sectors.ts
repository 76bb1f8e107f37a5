import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Entity, Frozen, Point } from "../../kernel/index.ts";
import { clamp, ORIGIN, polar, rimAt, TAU } from "../../kernel/index.ts";
import { keepOnDeck } from "../walking/footing.ts";
import type { HullData, LeakCauses } from "./hull.ts";
import { announceLeak, Leak, type LeakSize, openLeak, spawnLeak } from "./leak.ts";

/** Leaks open 2.5 ± 1 u from the centre of a deck of this radius or less, and in proportion on a larger one. */
const STANDARD_DECK_U = 4;
const LEAK_RADIUS_U = 2.5;
const LEAK_RADIUS_VARIANCE_U = 1;

/** Leaks stay this far inside the rim. */
const RIM_MARGIN_U = 0.5;

/** A sector's angle in the deck's frame. Sectors count from 1, and the last lies along +x. */
export const sectorAngle = (hull: Frozen<HullData>, sector: number): number =>
  (sector * TAU) / hull.sectors.length;

export function sectorAt(hull: Frozen<HullData>, angle: number): number {
  const count = hull.sectors.length;
  return (Math.round((angle / TAU) * count) + count) % count || count;
}

export const leakInSector = (boat: Entity, sector: number): Entity | undefined =>
  boat.ridersWith(Leak).find((leak) => leak.get(Leak).sector === sector);

const deckScale = (boat: Entity, angle: number): number =>
  Math.max(1, rimAt(boat, angle).reach / STANDARD_DECK_U);

/** The world point at which a sector's leak opens, moved `turn` radians round the deck and `outwards` u from its centre. */
export function leakPoint(
  boat: Entity,
  hull: Frozen<HullData>,
  sector: number,
  turn = 0,
  outwards = 0,
): Point {
  const angle = sectorAngle(hull, sector) + turn;
  const middle = hull.leakRadius ?? LEAK_RADIUS_U * deckScale(boat, angle);
  const reach = clamp(middle + outwards, 0, Math.max(0, rimAt(boat, angle).reach - RIM_MARGIN_U));
  return convertPoint(keepOnDeck(boat, polar(ORIGIN, angle, reach), RIM_MARGIN_U / 2), boat, WORLD);
}

function randomLeakPoint(boat: Entity, hull: Frozen<HullData>, sector: number): Point {
  const { random } = boat.world;
  const { leakAngleVariance, leakRadiusVariance } = hull;
  const spread = leakRadiusVariance ?? LEAK_RADIUS_VARIANCE_U * deckScale(boat, sectorAngle(hull, sector));
  const turn = random.between(-leakAngleVariance, leakAngleVariance);
  return leakPoint(boat, hull, sector, turn, random.between(-spread, spread));
}

function sizeCalledFor(causes: Frozen<LeakCauses>, sector: number): LeakSize | undefined {
  const damage = causes.sectors[sector - 1] ?? 0;
  if (!(damage > 0 && damage >= causes.smallLeakAt)) return undefined;
  return damage >= causes.mediumLeakAt ? "medium" : "small";
}

export function openSectorLeak(boat: Entity, hull: Frozen<HullData>, sector: number): Entity | undefined {
  const size = sizeCalledFor(hull, sector);
  if (!size || boat.inLimbo) return undefined;
  const old = leakInSector(boat, sector);
  if (old) openLeak(old, size);
  const leak = old ?? spawnLeak(boat, randomLeakPoint(boat, hull, sector), size, sector);
  announceLeak(boat, leak);
  return leak;
}

export const sameCauses = (a: Frozen<LeakCauses>, b: Frozen<LeakCauses>): boolean =>
  a.smallLeakAt === b.smallLeakAt &&
  a.mediumLeakAt === b.mediumLeakAt &&
  a.sectors.length === b.sectors.length &&
  a.sectors.every((damage, index) => damage === b.sectors[index]);

/** Whether a sector needs its leak opened again, because it has more damage or a lower threshold than before. */
export function isWorse(before: Frozen<LeakCauses>, now: Frozen<LeakCauses>, sector: number): boolean {
  const [was, is] = [sizeCalledFor(before, sector), sizeCalledFor(now, sector)];
  return (
    (now.sectors[sector - 1] ?? 0) > (before.sectors[sector - 1] ?? 0) || (was !== is && was !== "medium")
  );
}
