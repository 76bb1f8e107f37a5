import type { Component, Entity, Frozen, LeakState, Point, Timer } from "../../kernel/index.ts";
import {
  announceTags,
  besideEdge,
  bodyAt,
  bodyInWorld,
  changeFrame,
  checkArgument,
  defineComponent,
  definePrefab,
  defineTimer,
  distance,
  gapTo,
  keepInside,
  ORIGIN,
  polar,
  TAU,
  TICK_S,
  towards,
  z,
} from "../../kernel/index.ts";
import { Item } from "../items/index.ts";
import { addWetness } from "../vitals/index.ts";

const THROW_U = 1.2;
export const MAX_SECTORS = 64;

/** Over 30 years. The tick at which a timer is due must stay a safe integer. */
const MAX_SECONDS = 1e9;
export const duration = z.number().min(0).max(MAX_SECONDS);

const SIZES = ["small", "medium"] as const;
export type LeakSize = (typeof SIZES)[number];
export const leakSize = z.enum(SIZES);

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
    Object.assign(data, { patch: data.sealing, sealing: null });
    // A new kelp patch gets its whole lifetime, even if it replaces an older one.
    leak.stopTimer(KelpFails);
    followPatch(leak);
  },
});

/** Holds the data of `Leak` that a game can read and edit. */
export interface LeakData {
  /** The size of the hole: `small` or `medium`. */
  size: LeakSize;
  /** The sector whose damage opened the leak, counting from 1. It is null for a puncture. */
  readonly sector: number | null;
  /**
   * The kind of patch on the leak: `wood`, `tape`, `kelp` or `treegrowth`. Setting it seals the leak at once, with no
   * item. Setting null opens the leak again.
   */
  patch: (typeof PATCH_KINDS)[number] | null;
  /** Forces the leak to be plugged or unplugged. With null, it is plugged while a character or an item stands on it. */
  plugOverride: boolean | null;
}

const patchKind = z.enum(PATCH_KINDS).nullable().default(null);

const data = z.object({
  size: leakSize.default("small"),
  sector: z.int().min(1).max(MAX_SECTORS).nullable().default(null),
  plugged: z.boolean().default(false),
  plugOverride: z.boolean().nullable().default(null),
  /** Seconds on the clock that throws off a plugging item, or null while there is none. */
  pressure: z.number().nullable().default(null),
  /** The patch that is about to seal it. */
  sealing: patchKind,
  patch: patchKind,
});
type WholeLeak = z.output<typeof data>;

export const Leak: Component<WholeLeak> = defineComponent({
  name: "leak",
  data,
  timers: [Seal, KelpFails, Vanish],
  tags: { boat_leak: ({ patch }) => patch === null, boat_repaired_patch: ({ patch }) => patch !== null },
  added: followPatch,
  changed: followPatch,
  tick: { states: checkPlug },
  on: { frame_changed: (leak) => leak.wake(Leak), onsink: (leak) => leak.world.remove(leak) },
  fields: { leak: stateOf },
});

/** @prefab boat_leak A hole in a hull, which costs the boat health until it is plugged or patched. */
export const boatLeak = definePrefab({
  name: "boat_leak",
  properties: z.strictObject({
    size: leakSize.default("small").describe("How large the leak is"),
    patch: patchKind.describe("The kind of patch that already seals the leak"),
  }),
  build(leak, tuning, { size, patch }) {
    leak.radius = tuning.leaks.plugRadius;
    leak.add(Leak, { size, patch });
  },
});

function stateOf({ size, plugged, plugOverride, patch }: Frozen<WholeLeak>): LeakState {
  if (patch) return patch === "wood" ? "repaired" : `repaired_${patch}`;
  return `${size === "small" ? "small" : "med"}_leak${(plugOverride ?? plugged) ? "_plugged" : ""}`;
}

/**
 * Returns a leak's state as clients see it in the field `leak`, such as `med_leak`. Throws if the entity is not a leak.
 */
export const leakState = (leak: Entity): LeakState => stateOf(leak.get(Leak));

/** Returns the seconds until a leak's kelp patch fails, or undefined if it has no kelp patch. */
export const kelpTimeLeft = (leak: Entity): number | undefined => leak.timeLeft(KelpFails);

/**
 * Sets the seconds until a leak's kelp patch fails. Does nothing if it has no kelp patch. Throws for a negative time.
 */
export function setKelpTime(leak: Entity, seconds: number): void {
  checkArgument(leak, "seconds", duration, seconds);
  if (leak.get(Leak).patch === "kelp") leak.startTimer(KelpFails, seconds);
}

export function spawnLeak(boat: Entity, point: Point, size: LeakSize, sector: number | null): Entity {
  const deck = bodyInWorld(boat);
  const inside = gapTo(deck, point) < 0 ? point : besideEdge(deck, point, -0.1);
  const leak = boat.world.spawn("boat_leak", { x: inside.x, z: inside.z, properties: { size } });
  leak.edit(Leak).sector = sector;
  changeFrame(leak, boat);
  return leak;
}

export function announceLeak(boat: Entity, leak: Entity): void {
  for (const rider of boat.riders)
    if (rider.hasTag("character")) rider.emit("on_standing_on_new_leak", { leak: leak.id });
}

/**
 * Opens an existing leak at the given size, and removes any patch. Throws for an unknown size, or if the entity is not
 * a leak.
 */
export function openLeak(leak: Entity, size: LeakSize): void {
  checkArgument(leak, "size", leakSize, size);
  Object.assign(leak.edit(Leak), { size, patch: null });
  followPatch(leak);
}

function keepTimer(leak: Entity, timer: Timer, runs: boolean, seconds: number): void {
  if (!runs) leak.stopTimer(timer);
  else if (leak.timeLeft(timer) === undefined) leak.startTimer(timer, seconds);
}

/** Brings a leak's timers and plug in line with its patch. */
function followPatch(leak: Entity): void {
  const { size, patch, plugged, pressure } = leak.get(Leak);
  const { kelpSmallSeconds, kelpMediumSeconds, treeJamSeconds } = leak.world.tuning.leaks;
  if (patch && (plugged || pressure !== null))
    Object.assign(leak.edit(Leak), { plugged: false, pressure: null });
  keepTimer(leak, KelpFails, patch === "kelp", size === "small" ? kelpSmallSeconds : kelpMediumSeconds);
  keepTimer(leak, Vanish, patch === "treegrowth", treeJamSeconds);
  announceTags(leak);
  if (!patch && leak.platform && !leak.inLimbo) leak.wake(Leak);
}

function checkPlug(leak: Entity): void {
  const { patch, plugOverride } = leak.get(Leak);
  if (patch || !leak.platform || leak.inLimbo) leak.sleep(Leak);
  if (patch || leak.platform?.inLimbo) return;
  const { plugRadius } = leak.world.tuning.leaks;
  const pluggers = (plugOverride === false ? [] : (leak.platform?.riders ?? [])).filter(
    (rider) => distance(rider, leak) <= plugRadius && (rider.hasTag("character") || rider.has(Item)),
  );
  const plugged = plugOverride ?? pluggers.length > 0;
  if (leak.get(Leak).plugged !== plugged) leak.edit(Leak).plugged = plugged;
  for (const plugger of pluggers) addWetness(plugger, TICK_S);
  const item = pluggers.find((plugger) => plugger.has(Item));
  if (item) buildPressure(leak, item);
  else if (leak.get(Leak).pressure !== null) leak.edit(Leak).pressure = null;
}

/** Runs down the clock of an item that plugs a leak, and throws the item off when it ends. */
function buildPressure(leak: Entity, item: Entity): void {
  const { random, tuning } = leak.world;
  const { throwOffSeconds, throwOffSpreadSeconds, heavyClockRate } = tuning.leaks;
  const data = leak.edit(Leak);
  data.pressure ??= throwOffSeconds + random.between(0, throwOffSpreadSeconds);
  data.pressure -= TICK_S * (item.get(Item).floats ? 1 : heavyClockRate);
  if (data.pressure > 0) return;
  data.pressure = null;
  const landing = polar(leak, random.between(0, TAU), THROW_U);
  // Items cannot cross the rim, so one that would land beyond it is thrown towards the centre.
  const deck = bodyAt(leak.platform ?? leak, ORIGIN);
  const overboard = gapTo(deck, landing) > -item.radius;
  item.moveTo(overboard ? keepInside(deck, towards(leak, ORIGIN, THROW_U), item.radius) : landing);
}
