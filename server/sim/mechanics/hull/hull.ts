import type { Component, Entity, Frozen } from "../../kernel/index.ts";
import {
  announceTags,
  besideEdge,
  bodyInWorld,
  checkArgument,
  defineComponent,
  defineTimer,
  MAX_PLATFORM_RADIUS_U,
  polar,
  TAU,
  TICK_HZ,
  TICK_S,
  tickNumber,
  z,
} from "../../kernel/index.ts";
import { carried } from "../items/index.ts";
import { WalkablePlatform } from "../platforms/index.ts";
import { changeHealth, Health, setHealth } from "../vitals/index.ts";
import { duration, Leak, type LeakData, MAX_SECTORS } from "./leak.ts";
import { isWorse, openSectorLeak, sameCauses } from "./sectors.ts";

const Decay = defineTimer({ name: "hull.decay", run: decay });

/** Runs once a second for a hull with an open leak, unless it is stowed. */
const Drain = defineTimer({
  name: "hull.drain",
  run(boat) {
    if (boat.hasTag("dead") || boat.inLimbo) return;
    const { smallDrain, mediumDrain } = boat.world.tuning.leaks;
    const drains = drainingLeaks(boat).map(({ size }) => (size === "small" ? smallDrain : mediumDrain));
    if (openLeaks(boat).length > 0) boat.startTimer(Drain, 1);
    boat.edit(Hull).draining = drains.length > 0;
    announceTags(boat);
    changeHealth(boat, -drains.reduce((sum, drain) => sum + drain, 0));
  },
});

const openLeaks = (boat: Entity): Entity[] => boat.ridersWith(Leak).filter((leak) => !leak.get(Leak).patch);

const drainingLeaks = (boat: Entity): LeakData[] =>
  openLeaks(boat)
    .map((leak) => leak.get(Leak))
    .filter(({ plugged, plugOverride }) => !(plugOverride ?? plugged));

/** Holds the data of `Hull` that a game can read and edit. */
export interface HullData {
  /** Health lost in a head-on crash at 10 u/s. */
  crashDamage: number;
  /** The sector damage at which a small leak opens. A value above 1 makes the hull leakproof. */
  smallLeakAt: number;
  /** The sector damage at which a medium leak opens. */
  mediumLeakAt: number;
  /** The material that repairs the hull. With null, nothing does. */
  material: string | null;
  /** How many seconds the hull takes to lose a point of health to decay. With 0, it does not decay. */
  decaySeconds: number;
  /**
   * The damage to each of the hull's sectors, from 0 to 1, starting with sector 1. A hull has 6 sectors by default, and
   * may have 1 to 64. Raising a value past a threshold opens that sector's leak, but lowering it closes nothing. A
   * patch never lowers the damage, so an old hole stays a weak spot.
   */
  sectors: number[];
  /** How far from the centre a sector's leak opens, in u. Null means 2.5 u, scaled up on a deck larger than 4 u. */
  leakRadius: number | null;
  /** How much `leakRadius` varies each way, in u. Null means 1 u, scaled up in the same way. */
  leakRadiusVariance: number | null;
  /** How many radians to either side of its sector a leak may open. The default is π/8. */
  leakAngleVariance: number;
}

const reach = z.number().min(0).max(MAX_PLATFORM_RADIUS_U).nullable().default(null);

const leakCauses = z.object({
  smallLeakAt: z.number().min(0),
  mediumLeakAt: z.number().min(0),
  sectors: z.array(z.number().min(0).max(1)).min(1).max(MAX_SECTORS).default([0, 0, 0, 0, 0, 0]),
});
export type LeakCauses = z.output<typeof leakCauses>;

export const leakCausesOf = ({ smallLeakAt, mediumLeakAt, sectors }: Frozen<LeakCauses>): LeakCauses => ({
  smallLeakAt,
  mediumLeakAt,
  sectors: [...sectors],
});

const data = leakCauses
  .extend({
    crashDamage: z.number().min(0),
    material: z.string().nullable(),
    decaySeconds: z.number().min(0).default(0),
    leakRadius: reach,
    leakRadiusVariance: reach,
    leakAngleVariance: z
      .number()
      .min(0)
      .max(Math.PI)
      .default(Math.PI / 8),
    decayedAt: tickNumber.default(0),
    /** Leaks drain on each whole second from this tick. */
    launchedAt: tickNumber.default(0),
    /** Whether the last drain took anything. The first release did not save this, so it may be null. */
    draining: z.boolean().nullable().default(null),
    /** The values last acted on. Comparing with them separates a new edit, which opens a leak, from old damage under a patch. */
    applied: z.object({ leaks: leakCauses, decaySeconds: z.number() }).optional(),
  })
  .transform((hull) => ({
    ...hull,
    applied: hull.applied ?? { leaks: leakCausesOf(hull), decaySeconds: hull.decaySeconds },
  }));

export const Hull: Component<z.output<typeof data>> = defineComponent({
  name: "hull",
  data,
  requires: [WalkablePlatform, Health],
  timers: [Decay, Drain],
  tags: { is_leaking: ({ decaySeconds, draining }) => decaySeconds > 0 || draining === true },
  added(boat) {
    Object.assign(boat.edit(Hull), { launchedAt: boat.world.tick, draining: false });
    restartDecay(boat);
  },
  changed(boat, { decaySeconds, draining, applied }) {
    if (draining === null && boat.timeLeft(Drain) !== undefined)
      boat.edit(Hull).draining = drainingLeaks(boat).length > 0;
    if (decaySeconds !== applied.decaySeconds) restartDecay(boat);
    if (!boat.hasTag("dead") && openLeaks(boat).length > 0) startDraining(boat);
    followSectorEdits(boat);
  },
  on: { grounded: (boat) => setHealth(boat, 0) },
});

export const isLeakproof = (boat: Entity): boolean => boat.get(Hull).smallLeakAt > 1;

/** Whether something on deck, or carried by someone there, is a health buffer. */
export const isBuffered = (boat: Entity): boolean =>
  boat.riders.some((rider) => [rider, ...carried(rider)].some((each) => each.hasTag("boat_health_buffer")));

/** What a hull's crash damage is multiplied by. */
export const damageFactor = (boat: Entity): number =>
  isBuffered(boat) ? boat.world.tuning.impact.bufferDamageFactor : 1;

/** Seconds for each point of health that a hull loses to decay, with any buffer counted. */
export const decayInterval = (boat: Entity): number =>
  boat.get(Hull).decaySeconds * (isBuffered(boat) ? boat.world.tuning.impact.bufferDecayFactor : 1);

/**
 * Makes a hull lose a point of health every `seconds`, counted from this call. Pass 0 to stop the decay. Throws for a
 * negative time.
 */
export function setDecay(boat: Entity, seconds: number): void {
  checkArgument(boat, "seconds", duration, seconds);
  boat.edit(Hull).decaySeconds = seconds;
  restartDecay(boat);
}

function restartDecay(boat: Entity): void {
  const hull = boat.edit(Hull);
  hull.decayedAt = boat.world.tick;
  hull.applied.decaySeconds = hull.decaySeconds;
  if (hull.decaySeconds > 0) boat.startTimer(Decay, hull.decaySeconds);
  else boat.stopTimer(Decay);
  announceTags(boat);
}

function decay(boat: Entity): void {
  if (boat.hasTag("dead")) return;
  const { tick, random } = boat.world;
  const { decaySeconds, decayedAt } = boat.get(Hull);
  const early = decayInterval(boat) - (tick - decayedAt) * TICK_S;
  if (early > 1e-6) {
    boat.startTimer(Decay, Math.min(early, decaySeconds));
    return;
  }
  boat.edit(Hull).decayedAt = tick;
  boat.startTimer(Decay, decaySeconds);
  const body = bodyInWorld(boat);
  boat.emit("hull_debris", besideEdge(body, polar(body, random.between(0, TAU), body.radius), 0));
  changeHealth(boat, -1);
}

/** Starts a hull's drain timer, when a leak opens in the hull or is moved on to it. */
export function startDraining(boat: Entity | undefined): void {
  if (!boat?.has(Hull) || boat.inLimbo || boat.timeLeft(Drain) !== undefined) return;
  boat.edit(Hull).draining ??= false;
  const age = boat.world.tick - boat.get(Hull).launchedAt;
  boat.startTimer(Drain, (TICK_HZ - (age % TICK_HZ)) * TICK_S);
}

/** Opens the leak of each sector that an edit has made worse. */
export function followSectorEdits(boat: Entity): void {
  const hull = boat.get(Hull);
  const before = hull.applied.leaks;
  if (sameCauses(before, hull)) return;
  boat.edit(Hull).applied.leaks = leakCausesOf(hull);
  for (const leak of boat.ridersWith(Leak))
    if ((leak.get(Leak).sector ?? 0) > hull.sectors.length) leak.edit(Leak).sector = null;
  for (let sector = 1; sector <= hull.sectors.length; sector++)
    if (isWorse(before, hull, sector) && boat.has(Hull)) openSectorLeak(boat, hull, sector);
}
