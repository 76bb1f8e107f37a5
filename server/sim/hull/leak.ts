import { z } from "zod";
import type { LeakState } from "../../../shared/fields.ts";
import { distance, length, ORIGIN, type Point, polar, TAU, towards } from "../../../shared/geometry.ts";
import { TICK_S } from "../../../shared/time.ts";
import { Item } from "../items/item.ts";
import { type Component, defineComponent, type Frozen } from "../kernel/component.ts";
import type { Entity } from "../kernel/entity.ts";
import { changeFrame } from "../kernel/frames.ts";
import { definePrefab } from "../kernel/prefab.ts";
import { defineTimer } from "../kernel/timers.ts";
import { addWetness } from "../vitals/wetness.ts";

const THROW_U = 1.2;
const SIZES = ["small", "medium"] as const;
export type LeakSize = (typeof SIZES)[number];

export const PATCH_KINDS = ["wood", "tape", "kelp", "treegrowth"] as const;

const KelpFails = defineTimer({
  name: "leak.kelp",
  skippable: true,
  run: (leak) => openLeak(leak, "medium"),
});

const Vanish = defineTimer({
  name: "leak.vanish",
  skippable: true,
  run: (leak) => leak.world.remove(leak),
});

export const Seal = defineTimer({
  name: "leak.seal",
  skippable: true,
  run(leak) {
    const data = leak.edit(Leak);
    const { kelpSmallSeconds, kelpMediumSeconds, treeJamSeconds } = leak.world.tuning.leaks;
    Object.assign(data, { patch: data.sealing, sealing: null, plugged: false, pressure: null });
    leak.sleep(Leak);
    leak.removeTag("boat_leak");
    leak.addTag("boat_repaired_patch");
    if (data.patch === "kelp")
      leak.startTimer(KelpFails, data.size === "small" ? kelpSmallSeconds : kelpMediumSeconds);
    if (data.patch === "treegrowth") leak.startTimer(Vanish, treeJamSeconds);
  },
});

const data = z.object({
  size: z.enum(SIZES).default("small"),
  /** Null for a puncture. */
  sector: z.int().min(1).max(6).nullable().default(null),
  plugged: z.boolean().default(false),
  /** Seconds on the clock that throws off a plugging item, or null while there is none. */
  pressure: z.number().nullable().default(null),
  /** The patch that is about to seal it, and the one that has. */
  sealing: z.enum(PATCH_KINDS).nullable().default(null),
  patch: z.enum(PATCH_KINDS).nullable().default(null),
});
type LeakData = z.output<typeof data>;

export const Leak: Component<LeakData> = defineComponent({
  name: "leak",
  data,
  timers: [Seal, KelpFails, Vanish],
  added: (leak, { size }) => openLeak(leak, size),
  removed(leak) {
    leak.removeTag("boat_leak");
    leak.removeTag("boat_repaired_patch");
  },
  tick: { states: checkPlug },
  on: { frame_changed: (leak) => leak.wake(Leak), onsink: (leak) => leak.world.remove(leak) },
  fields: { leak: stateOf },
});

export const boatLeak = definePrefab({
  name: "boat_leak",
  properties: z.strictObject({ size: z.enum(SIZES).default("small") }),
  build(leak, tuning, { size }) {
    leak.radius = tuning.leaks.plugRadius;
    leak.add(Leak, { size });
  },
});

function stateOf({ size, plugged, patch }: Frozen<LeakData>): LeakState {
  if (patch) return patch === "wood" ? "repaired" : `repaired_${patch}`;
  return `${size === "small" ? "small" : "med"}_leak${plugged ? "_plugged" : ""}`;
}

export const leakState = (leak: Entity): LeakState => stateOf(leak.get(Leak));

/** Seconds until a kelp patch fails, or undefined for any other leak. */
export const kelpTimeLeft = (leak: Entity): number | undefined => leak.timeLeft(KelpFails);

/** Gives a kelp patch another lifetime. It does nothing to any other leak. */
export function setKelpTime(leak: Entity, seconds: number): void {
  if (leak.get(Leak).patch === "kelp") leak.startTimer(KelpFails, seconds);
}

export function spawnLeak(boat: Entity, point: Point, size: LeakSize, sector: number | null): Entity {
  const inside = distance(boat, point) < boat.radius ? point : towards(boat, point, boat.radius - 0.1);
  const leak = boat.world.spawn("boat_leak", { x: inside.x, z: inside.z, properties: { size } });
  leak.edit(Leak).sector = sector;
  changeFrame(leak, boat);
  return leak;
}

/** Opens a leak at a size, through any patch. */
export function openLeak(leak: Entity, size: LeakSize): void {
  Object.assign(leak.edit(Leak), { size, patch: null });
  leak.stopTimer(KelpFails);
  leak.stopTimer(Vanish);
  leak.removeTag("boat_repaired_patch");
  leak.addTag("boat_leak");
  leak.wake(Leak);
}

function checkPlug(leak: Entity): void {
  if (!leak.platform || leak.get(Leak).patch) leak.sleep(Leak);
  if (leak.get(Leak).patch) return;
  const { plugRadius } = leak.world.tuning.leaks;
  const pluggers = (leak.platform?.riders ?? []).filter(
    (rider) => distance(rider, leak) <= plugRadius && (rider.hasTag("character") || rider.has(Item)),
  );
  if (leak.get(Leak).plugged !== pluggers.length > 0) leak.edit(Leak).plugged = pluggers.length > 0;
  for (const plugger of pluggers) addWetness(plugger, TICK_S);
  buildPressure(
    leak,
    pluggers.find((plugger) => plugger.has(Item)),
  );
}

function buildPressure(leak: Entity, item: Entity | undefined): void {
  if (!item && leak.get(Leak).pressure === null) return;
  const { random, tuning } = leak.world;
  const { throwOffSeconds, throwOffSpreadSeconds, heavyClockRate } = tuning.leaks;
  const data = leak.edit(Leak);
  if (!item) {
    data.pressure = null;
    return;
  }
  data.pressure ??= throwOffSeconds + random.between(0, throwOffSpreadSeconds);
  data.pressure -= TICK_S * (item.get(Item).floats ? 1 : heavyClockRate);
  if (data.pressure > 0) return;
  data.pressure = null;
  const landing = polar(leak, random.between(0, TAU), THROW_U);
  // The rim's wall holds items in.
  const overboard = length(landing.x, landing.z) > (leak.platform?.radius ?? 0) - item.radius;
  item.moveTo(overboard ? towards(leak, ORIGIN, THROW_U) : landing);
}
