import { toLocal, toWorld } from "../../../shared/frames.ts";
import { angleOf, ORIGIN, type Point, polar, TAU } from "../../../shared/geometry.ts";
import type { Entity } from "../kernel/entity.ts";
import type { Events } from "../kernel/events.ts";
import { changeHealth } from "../vitals/health.ts";
import { bumperAt, strikeBumper } from "./bumper.ts";
import { Hull, hasBuffer, isLeakproof, SECTORS } from "./hull.ts";
import { Leak, type LeakSize, openLeak, spawnLeak } from "./leak.ts";

const FULL_CRASH_SPEED = 10;
const LEAK_SPREAD = Math.PI / 8;
const LEAK_NEAREST_U = 1.5;
const LEAK_FURTHEST_U = 3.5;

/** Leaks stay this far inside the rim of a deck too small for the figures above. */
const RIM_MARGIN_U = 0.5;

export function takeImpact(boat: Entity, hit: Events["on_collide"]): void {
  const { impact } = boat.world.tuning;
  if (!boat.has(Hull) || hit.alignment <= impact.minAlignment || hit.speed <= impact.minSpeed) return;
  const contact = toLocal(boat, hit);
  const angle = angleOf(contact.x, contact.z);
  const damage = boat.get(Hull).crashDamage * Math.min(hit.speed / FULL_CRASH_SPEED, 1);

  const bumper = bumperAt(boat, angle);
  if (bumper) {
    strikeBumper(bumper, wholePoints(damage), hit.other === null);
    return;
  }
  if (hit.speed > impact.leakSpeed) damageSector(boat, sectorAt(angle), hit.speed - impact.leakSpeed);
  changeHealth(boat, -wholePoints(damage * (hasBuffer(boat) ? impact.bufferDamageFactor : 1)));
}

/** The slack keeps a hit at exactly 3 u/s at 21 points from every bearing. */
const wholePoints = (damage: number): number => Math.floor(damage + 1e-9);

/** Sector i lies at 60°·i in the deck's frame, so +x is sector 6. */
const sectorAt = (angle: number): number =>
  (Math.round((angle / TAU) * SECTORS) + SECTORS) % SECTORS || SECTORS;

function damageSector(boat: Entity, sector: number, by: number): void {
  const hull = boat.edit(Hull);
  const total = Math.min(1, (hull.sectors[sector - 1] ?? 0) + by);
  hull.sectors = hull.sectors.with(sector - 1, total);
  if (total < hull.smallLeakAt) return;
  const size = total >= hull.mediumLeakAt ? "medium" : "small";
  const old = boat.ridersWith(Leak).find((leak) => leak.get(Leak).sector === sector);
  if (old) openLeak(old, size);
  announce(boat, old ?? spawnLeak(boat, leakPoint(boat, sector), size, sector));
}

function leakPoint(boat: Entity, sector: number): Point {
  const { random } = boat.world;
  const angle = (sector * TAU) / SECTORS + random.between(-LEAK_SPREAD, LEAK_SPREAD);
  const reach = Math.min(random.between(LEAK_NEAREST_U, LEAK_FURTHEST_U), boat.radius - RIM_MARGIN_U);
  return toWorld(boat, polar(ORIGIN, angle, reach));
}

function announce(boat: Entity, leak: Entity): void {
  for (const rider of boat.riders)
    if (rider.hasTag("player")) rider.emit("on_standing_on_new_leak", { leak: leak.id });
}

/** Holes a deck at a world point. A leakproof hull, or one with no room for more leaks, loses health instead. */
export function puncture(boat: Entity, point: Point, size: LeakSize): Entity | undefined {
  const { leaks, limits } = boat.world.tuning;
  if (isLeakproof(boat) || boat.ridersWith(Leak).length >= limits.leaksPerBoat) {
    changeHealth(boat, -(size === "small" ? leaks.smallPunctureDamage : leaks.mediumPunctureDamage));
    return undefined;
  }
  const leak = spawnLeak(boat, point, size, null);
  announce(boat, leak);
  return leak;
}
