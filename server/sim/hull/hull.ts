import { z } from "zod";
import { polar, TAU } from "../../../shared/geometry.ts";
import { TICK_HZ, TICK_S } from "../../../shared/time.ts";
import { carried } from "../items/inventory.ts";
import { type Component, defineComponent } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { defineTimer } from "../kernel/timers.ts";
import { WalkablePlatform } from "../platforms/platform.ts";
import { changeHealth, Health, setHealth } from "../vitals/health.ts";
import { Leak } from "./leak.ts";

export const SECTORS = 6;

const Decay = defineTimer({ name: "hull.decay", run: decay });

/** Runs once a second for a hull with an open leak. */
const Drain = defineTimer({
  name: "hull.drain",
  run(boat) {
    if (boat.hasTag("dead")) return;
    const { smallDrain, mediumDrain } = boat.world.tuning.leaks;
    const open = boat
      .ridersWith(Leak)
      .map((leak) => leak.get(Leak))
      .filter(({ patch }) => !patch);
    const draining = open.filter(({ plugged }) => !plugged);
    if (open.length > 0) boat.startTimer(Drain, 1);
    boat.setTag("is_leaking", draining.length > 0 || boat.get(Hull).decaySeconds > 0);
    changeHealth(
      boat,
      -draining.reduce((sum, { size }) => sum + (size === "small" ? smallDrain : mediumDrain), 0),
    );
  },
});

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
  on: { grounded: (boat) => setHealth(boat, 0) },
});

export const isLeakproof = (boat: Entity): boolean => boat.get(Hull).smallLeakAt > 1;

/** Whether something on deck, or carried by someone there, is a health buffer. */
export const hasBuffer = (boat: Entity): boolean =>
  boat.riders.some((rider) => [rider, ...carried(rider)].some((each) => each.hasTag("boat_health_buffer")));

/** Makes a hull lose a point of health every `seconds`. 0 stops it. */
export function setDecay(boat: Entity, seconds: number): void {
  Object.assign(boat.edit(Hull), { decaySeconds: seconds, decayedAt: boat.world.tick });
  // While leaks are draining, the next drain decides.
  if (seconds > 0 || boat.timeLeft(Drain) === undefined) boat.setTag("is_leaking", seconds > 0);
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

/** Call when a leak has opened or come aboard. */
export function startDraining(leak: Entity): void {
  const boat = leak.platform;
  if (!boat?.has(Hull) || boat.timeLeft(Drain) !== undefined) return;
  const age = boat.world.tick - boat.get(Hull).launchedAt;
  boat.startTimer(Drain, (TICK_HZ - (age % TICK_HZ)) * TICK_S);
}
