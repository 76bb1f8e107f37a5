import { z } from "zod";
import { toLocal, toWorld } from "../../../shared/frames.ts";
import { angleOf, ORIGIN, type Point, polar, TAU } from "../../../shared/geometry.ts";
import { TICK_S } from "../../../shared/time.ts";
import { carried } from "../items/inventory.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import type { Events } from "../kernel/events.ts";
import { defineTimer } from "../kernel/timers.ts";
import { WalkablePlatform } from "../platforms/platform.ts";
import { changeHealth, Health, setHealth } from "../vitals/health.ts";
import { bumperAt, strikeBumper } from "./bumper.ts";
import { Drain, Leak, type LeakSize, openLeak, spawnLeak } from "./leak.ts";

const SECTORS = 6;
const FULL_CRASH_SPEED = 10;
const LEAK_SPREAD = Math.PI / 8;
const LEAK_NEAREST_U = 1.5;
const LEAK_FURTHEST_U = 3.5;

/** Leaks stay this far inside the rim of a deck too small for the figures above. */
const RIM_MARGIN_U = 0.5;

const Decay = defineTimer({ name: "hull.decay", run: decay });

const data = z.object({
  crashDamage: z.number().min(0),
  /** The sector damage at which each size of leak opens. Above 1 is leakproof. */
  smallLeakAt: z.number().min(0),
  mediumLeakAt: z.number().min(0),
  /** What repairs it. Null is nothing. */
  material: z.string().nullable(),
  /** Seconds for each point of health lost to decay. 0 is none. */
  decaySeconds: z.number().min(0).default(0),
  decayedAt: z.int().default(0),
  /** Leaks drain on each whole second from this tick. */
  launchedAt: z.int().default(0),
  /** Damage to sectors 1 to 6. Patching never lowers it, so old holes stay weak spots. */
  sectors: z.array(z.number().min(0).max(1)).length(SECTORS).default([0, 0, 0, 0, 0, 0]),
});

export const Hull: Component<z.output<typeof data>> = defineComponent({
  name: "hull",
  data,
  requires: [WalkablePlatform, Health],
  timers: [Decay, Drain],
  added(boat, { decaySeconds }) {
    boat.edit(Hull).launchedAt = boat.world.tick;
    setDecay(boat, decaySeconds);
  },
  removed: (boat) => boat.removeTag("is_leaking"),
  on: { on_collide: takeImpact, grounded: (boat) => setHealth(boat, 0) },
});

export const isLeakproof = (boat: Entity): boolean => boat.get(Hull).smallLeakAt > 1;

/** Whether something on deck, or carried by someone there, is a health buffer. */
const hasBuffer = (boat: Entity): boolean =>
  boat.riders.some((rider) => [rider, ...carried(rider)].some((each) => each.hasTag("boat_health_buffer")));

function takeImpact(boat: Entity, hit: Events["on_collide"]): void {
  const { impact } = boat.world.tuning;
  if (boat.hasTag("dead") || hit.alignment <= impact.minAlignment || hit.speed <= impact.minSpeed) return;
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

/** Makes a hull lose a point of health every `seconds`. 0 stops it. */
export function setDecay(boat: Entity, seconds: number): void {
  Object.assign(boat.edit(Hull), { decaySeconds: seconds, decayedAt: boat.world.tick });
  boat.setTag("is_leaking", seconds > 0);
  if (seconds > 0) boat.startTimer(Decay, seconds);
  else boat.stopTimer(Decay);
}

function decay(boat: Entity): void {
  if (boat.hasTag("dead")) return;
  const { tick, tuning, random } = boat.world;
  const { decaySeconds, decayedAt } = boat.get(Hull);
  const interval = decaySeconds * (hasBuffer(boat) ? tuning.impact.bufferDecayFactor : 1);
  const early = interval - (tick - decayedAt) * TICK_S;
  if (early > 1e-6) {
    boat.startTimer(Decay, Math.min(early, decaySeconds));
    return;
  }
  boat.edit(Hull).decayedAt = tick;
  boat.startTimer(Decay, decaySeconds);
  boat.emit("hull_debris", polar(boat, random.between(0, TAU), boat.radius));
  changeHealth(boat, -1);
}
