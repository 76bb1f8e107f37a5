import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import { radians } from "../../../../shared/geometry.ts";
import { isClear, obstaclesFor } from "../../../../shared/obstacles.ts";
import { bodyIn } from "../../../../shared/shape/body.ts";
import { findSpot } from "../../../../shared/spot.ts";
import type {
  Body,
  Component,
  Entity,
  PlaceKind,
  Point,
  Reason,
  Refusal,
  ReleaseCause,
} from "../../kernel/index.ts";
import {
  amendPlace,
  bearing,
  canPass,
  defineComponent,
  definePlace,
  defineTimer,
  distance,
  isBusy,
  ORIGIN,
  occupantsOf,
  occupy,
  polar,
  release,
  towards,
  trackPrevious,
  whyNotOccupy,
  wrapAngle,
  z,
} from "../../kernel/index.ts";
import { inHand, putDown } from "../items/index.ts";
import { changeHealth, Health } from "../vitals/index.ts";
import { findFooting, leapTo } from "../walking/index.ts";
import { surroundingsOf } from "../walking/surroundings.ts";

export interface PoolHooks {
  onStartBathing(pool: Entity, bather: Entity): void;
  onStopBathing(pool: Entity, bather: Entity): void;
}

const Soak = defineTimer({
  name: "bathingpool.soak",
  run(pool) {
    const bathers = bathersOf(pool);
    for (const bather of bathers) if (bather.has(Health)) changeHealth(bather, pool.get(BathingPool).healing);
    if (bathers.length > 0) pool.startTimer(Soak, 1);
  },
});

const data = z.object({
  /** How many bathers the pool holds, or null for as many as fit. */
  capacity: z.int().min(0).nullable().default(null),
  /** The radius of the water, or null for the entity's own radius. */
  radius: z.number().min(0).max(32).nullable().default(null),
  /** Health that each bather gains a second. */
  healing: z.number().default(0),
});
type PoolData = z.output<typeof data>;

const previousRadius = trackPrevious<number>();

/**
 * Makes an entity a pool that characters can bathe in. `enterPool` describes where each bather goes.
 *
 * - `capacity` is how many bathers the pool holds, or null for as many as fit. When it falls, the latest arrivals
 *   leave.
 * - `radius` is the radius of the water, or null for the entity's own. When it changes, the bathers move to the new
 *   ring, and those who do not fit leave.
 * - `healing` is the health that each bather gains a second.
 *
 * A prefab can give the hooks `onStartBathing(pool, bather)` and `onStopBathing(pool, bather)`.
 *
 * A solid pool with a shape is a wall of that shape. Its bathers still sit on a ring, so keep the shape nearly round.
 */
export const BathingPool: Component<PoolData, PoolHooks> = defineComponent<PoolData, PoolHooks>({
  name: "bathingpool",
  data,
  timers: [Soak],
  added: (pool) => void previousRadius(pool, radiusOf(pool)),
  changed(pool) {
    sendOutSurplus(pool);
    if (previousRadius(pool, radiusOf(pool)) !== radiusOf(pool)) moveToRing(pool);
  },
  removed(pool) {
    for (const bather of bathersOf(pool)) sendOut(bather, pool, "host_removed");
  },
});

export const Bathing: PlaceKind = definePlace({
  name: "pool",
  requires: BathingPool,
  interruptible: true,
  taken(bather, { host: pool }) {
    if (pool.timeLeft(Soak) === undefined) pool.startTimer(Soak, 1);
    pool.hooks(BathingPool).onStartBathing?.(pool, bather);
  },
  released(bather, { host: pool }) {
    const spot = bather.removed ? undefined : wayOut(bather, pool);
    if (spot) leapTo(bather, spot, pool.world.tuning.pools.jumpTicks, "clear");
    pool.hooks(BathingPool).onStopBathing?.(pool, bather);
  },
  leave(bather, { host: pool }, heading) {
    if (heading !== undefined) {
      const offCentre = Math.abs(wrapAngle(heading - bearing(bather.position, pool.position)));
      const centred = distance(bather.position, pool.position) < 1e-6;
      if (!centred && offCentre <= radians(pool.world.tuning.pools.leaveDegrees)) return undefined;
    }
    if (!wayOut(bather, pool)) return "no_room";
    sendOut(bather, pool, "left");
    return undefined;
  },
});

/** Lists the characters who are in a pool, in order of arrival. */
export const bathersOf = (pool: Entity): Entity[] => occupantsOf(pool, Bathing);

const capacityOf = (pool: Entity): number => pool.get(BathingPool).capacity ?? Number.POSITIVE_INFINITY;

const radiusOf = (pool: Entity): number => pool.find(BathingPool)?.radius ?? pool.radius;

/** How far its water or its wall extends, whichever is further. */
export const extentOf = (pool: Entity): number =>
  Math.max(radiusOf(pool), pool.hasTag("solid") ? pool.radius : 0);

function wayOut(bather: Entity, pool: Entity): Point | undefined {
  const centre = convertPoint(ORIGIN, pool, bather.platform);
  return findFooting(bather, centre, extentOf(pool) + bather.radius + 0.1, bearing(centre, bather));
}

function sendOut(bather: Entity, pool: Entity, cause: ReleaseCause): void {
  bather.emit("ms_leavebathingpool", { target: pool.id });
  release(bather, cause);
}

/**
 * Sends a bather out of a pool, even one who is locked in, and says whether it was in that pool. With no room outside,
 * the character is left standing where the pool is.
 */
export function leavePool(pool: Entity, bather: Entity): boolean {
  if (!bathersOf(pool).includes(bather)) return false;
  sendOut(bather, pool, "left");
  return true;
}

/**
 * Sets how many bathers a pool holds, and sends out the latest arrivals if there are too many. Throws unless the
 * capacity is null or a whole number from 0.
 */
export function setPoolCapacity(pool: Entity, capacity: number | null): void {
  if (!z.validate(data.shape.capacity, capacity))
    throw new Error(
      `Cannot give ${pool} the capacity ${String(capacity)}: it must be null or a whole number from 0`,
    );
  pool.edit(BathingPool).capacity = capacity ?? null;
  sendOutSurplus(pool);
}

function sendOutSurplus(pool: Entity): void {
  for (const bather of bathersOf(pool).slice(capacityOf(pool))) sendOut(bather, pool, "evicted");
}

/**
 * Moves the bathers to a ring of a new size, each at its old bearing. A bather who no longer fits beside an earlier
 * bather or an obstacle is sent out.
 */
function moveToRing(pool: Entity): void {
  const kept: Entity[] = [];
  const obstacles = obstaclesIn(pool);
  for (const bather of bathersOf(pool)) {
    const spot = towards(ORIGIN, spotOf(bather), ringFor(pool, bather));
    const dest = convertPoint(spot, pool, bather.platform);
    const isTaken =
      kept.some((other) => crowds(other, bather, spot)) || !isClear(obstacles, spot, bather.radius);
    if (isTaken || !canPass(bather, bather.platform, dest)) {
      sendOut(bather, pool, "evicted");
      continue;
    }
    amendPlace(bather, { spot });
    leapTo(bather, dest, pool.world.tuning.pools.jumpTicks, "on");
    kept.push(bather);
  }
}

const ringFor = (pool: Entity, bather: Entity): number => Math.max(0, radiusOf(pool) - bather.radius);

const spotOf = (bather: Entity): Point => bather.occupying?.spot ?? ORIGIN;

/** Whether a bather's spot leaves another no room at `spot`. */
const crowds = (bather: Entity, other: Entity, spot: Point): boolean =>
  distance(spotOf(bather), spot) < bather.radius + other.radius;

export function whyNotBatheIn(pool: Entity, entrant?: Entity): Refusal {
  if (!pool.has(BathingPool)) return "wrong_target";
  if (entrant && bathersOf(pool).includes(entrant)) return "already_done";
  return bathersOf(pool).length >= capacityOf(pool) ? "NOSPACE" : undefined;
}

/** At least the other obstacles that stand in a pool's water, posed in the pool's frame. */
function obstaclesIn(pool: Entity): Body[] {
  const { world, platform } = pool;
  return obstaclesFor(surroundingsOf(world), platform, pool, radiusOf(pool))
    .filter((obstacle) => obstacle !== pool)
    .map((obstacle) => bodyIn(obstacle, platform, pool));
}

/**
 * The entrant's spot on the ring, in the pool's frame, or why it has none: at the bearing that it comes from, slid clear of
 * a bather or an obstacle in the way. Spots are tested against the ones reserved, so two who jump at once cannot get the same.
 */
function spotOnRing(pool: Entity, entrant: Entity): Point | Reason {
  const ring = ringFor(pool, entrant);
  const bathers = bathersOf(pool);
  if (ring === 0 && bathers.length > 0) return "NOSPACE";

  const obstacles = obstaclesIn(pool);
  const batherAt = (spot: Point): Entity | undefined => bathers.find((each) => crowds(each, entrant, spot));
  const angle = bearing(ORIGIN, convertPoint(entrant, entrant.platform, pool));
  const wanted = ring === 0 ? { ...ORIGIN } : polar(ORIGIN, angle, ring);
  const blocker = batherAt(wanted);
  const inTheWay = blocker
    ? spotOf(blocker)
    : obstacles.find((each) => !isClear([each], wanted, entrant.radius));
  if (!inTheWay) return wanted;

  const away = wrapAngle(angle - bearing(ORIGIN, inTheWay)) < -1e-9 ? -1 : 1;
  const slides = Array.from({ length: pool.world.tuning.pools.maxSlideDegrees }, (_, at) => radians(at + 1));
  const spot = findSpot({
    among: slides.map((slide) => polar(ORIGIN, angle + away * slide, ring)),
    needs: [
      (at) => !blocker || !crowds(blocker, entrant, at),
      (at) => isClear(obstacles, at, entrant.radius),
    ],
  });
  if (!spot) return blocker ? "NOSPACE" : "blocked";
  return batherAt(spot) ? "NOSPACE" : spot;
}

/**
 * Makes a character jump into a pool, from any distance. The character drops the tool in its hand.
 *
 * Bathers sit on a ring, one body's radius inside the pool, each on the side that it came from. If that spot is taken,
 * it slides round the ring by up to `pools.maxSlideDegrees`. A bather gets out by walking more than
 * `pools.leaveDegrees` away from the direction of the centre.
 *
 * Refuses with `NOSPACE` if the pool is full or another bather leaves no spot, and with `blocked` if an obstacle is in
 * the way. Refuses with `busy` if the character is busy, or becomes so on hearing `ms_enterbathingpool`.
 */
export function enterPool(pool: Entity, entrant: Entity): Refusal {
  const refusal = whyNotBatheIn(pool, entrant);
  const spot = refusal ?? spotOnRing(pool, entrant);
  if (typeof spot === "string") return spot;

  const dest = convertPoint(spot, pool, WORLD);
  const claim = { kind: Bathing, host: pool, spot };
  const barred = canPass(entrant, WORLD, dest) ? whyNotOccupy(entrant, claim) : "blocked";
  if (barred) return barred;
  entrant.emit("ms_enterbathingpool", { target: pool.id, dest });
  const declined = isBusy(entrant) ? "busy" : occupy(entrant, claim);
  if (declined) return declined;

  const tool = inHand(entrant);
  if (tool) putDown(tool);
  const target = convertPoint(dest, WORLD, entrant.platform);
  entrant.moveTo(entrant, bearing(target, convertPoint(ORIGIN, pool, entrant.platform)));
  leapTo(entrant, target, pool.world.tuning.pools.jumpTicks, "on");
  return undefined;
}
