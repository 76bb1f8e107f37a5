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
  bodyAt,
  canPass,
  defineComponent,
  definePlace,
  defineTimer,
  distance,
  gapTo,
  isBusy,
  ORIGIN,
  occupantsOf,
  occupy,
  polar,
  reframe,
  release,
  toLocal,
  toWorld,
  towards,
  trackPrevious,
  whyNotOccupy,
  wrapAngle,
  z,
} from "../../kernel/index.ts";
import { inHand, putDown } from "../items/index.ts";
import { Solid } from "../platforms/index.ts";
import { changeHealth, Health } from "../vitals/index.ts";
import { findFooting, leapTo } from "../walking/index.ts";

export interface PoolHooks {
  onStartBathing(pool: Entity, bather: Entity): void;
  onStopBathing(pool: Entity, bather: Entity): void;
}

/** An obstacle that only touches a pool's edge takes no spot in it. */
const SNUG_U = 1e-6;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

const Soak = defineTimer({
  name: "bathingpool.soak",
  run(pool) {
    const bathers = bathersOf(pool);
    for (const bather of bathers) if (bather.has(Health)) changeHealth(bather, pool.get(BathingPool).healing);
    if (bathers.length > 0) pool.startTimer(Soak, 1);
  },
});

const data = z.object({
  /** Null leaves space as the only limit. */
  capacity: z.int().min(0).nullable().default(null),
  /** Null is the entity's own radius. */
  radius: z.number().min(0).max(32).nullable().default(null),
  /** Health that each bather gains a second. */
  healing: z.number().default(0),
});
type PoolData = z.output<typeof data>;

const previousRadius = trackPrevious<number>();

/** Lets characters bathe in an entity. Its bathers follow a change of its capacity or radius. */
export const BathingPool: Component<PoolData, PoolHooks> = defineComponent<PoolData, PoolHooks>({
  name: "bathingpool",
  data,
  timers: [Soak],
  added: (pool) => void previousRadius(pool, radiusOf(pool)),
  changed(pool) {
    if (!z.validate(data, pool.get(BathingPool))) return;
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
      const centred = distance(bather, pool) < 1e-6;
      if (!centred && offCentre <= radians(pool.world.tuning.pools.leaveDegrees)) return undefined;
    }
    if (!wayOut(bather, pool)) return "no_room";
    sendOut(bather, pool, "left");
    return undefined;
  },
});

/** Those who bathe in a pool, in order of arrival. */
export const bathersOf = (pool: Entity): Entity[] => occupantsOf(pool, Bathing);

const radiusOf = (pool: Entity): number => pool.find(BathingPool)?.radius ?? pool.radius;

/** How far its water or its wall extends, whichever is further. */
export const extentOf = (pool: Entity): number =>
  Math.max(radiusOf(pool), pool.hasTag("solid") ? pool.radius : 0);

function wayOut(bather: Entity, pool: Entity): Point | undefined {
  const centre = toLocal(bather.platform, pool.position);
  return findFooting(bather, centre, extentOf(pool) + bather.radius + 0.1, bearing(centre, bather));
}

function sendOut(bather: Entity, pool: Entity, cause: ReleaseCause): void {
  bather.emit("ms_leavebathingpool", { target: pool.id });
  release(bather, cause);
}

/** Sends a bather out, even one that is locked in. Says whether it was in this pool. */
export function leavePool(pool: Entity, bather: Entity): boolean {
  if (!bathersOf(pool).includes(bather)) return false;
  sendOut(bather, pool, "left");
  return true;
}

/** Sets how many a pool holds, and sends out the latest of any surplus. Throws unless it is null or a whole number from 0. */
export function setPoolCapacity(pool: Entity, capacity: number | null): void {
  if (!z.validate(data.shape.capacity, capacity))
    throw new Error(
      `Cannot give ${pool} the capacity ${String(capacity)}: it must be null or a whole number from 0`,
    );
  pool.edit(BathingPool).capacity = capacity ?? null;
  sendOutSurplus(pool);
}

function sendOutSurplus(pool: Entity): void {
  const { capacity } = pool.get(BathingPool);
  if (capacity !== null)
    for (const bather of bathersOf(pool).slice(capacity)) sendOut(bather, pool, "evicted");
}

/** Each bather keeps its bearing on a ring of a new size. One that no longer fits beside an earlier one, or an obstacle, is sent out. */
function moveToRing(pool: Entity): void {
  const kept: Entity[] = [];
  const obstacles = obstaclesIn(pool);
  for (const bather of bathersOf(pool)) {
    const spot = towards(ORIGIN, spotOf(bather), ringFor(pool, bather));
    const dest = toWorld(poolFrame(pool), spot);
    const isTaken =
      kept.some((other) => crowds(other, bather, spot)) ||
      obstacles.some((each) => covers(each, bather, spot));
    if (isTaken || !canPass(bather, undefined, dest)) {
      sendOut(bather, pool, "evicted");
      continue;
    }
    amendPlace(bather, { spot });
    leapTo(bather, toLocal(bather.platform, dest), pool.world.tuning.pools.jumpTicks, "on");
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
  return bathersOf(pool).length >= (pool.get(BathingPool).capacity ?? Number.POSITIVE_INFINITY)
    ? "NOSPACE"
    : undefined;
}

/** The pool's own frame, which may stand on a deck. */
const poolFrame = (pool: Entity): Point & { rotation: number } => ({
  ...pool.position,
  rotation: pool.rotation + (pool.platform?.rotation ?? 0),
});

/** At least the other obstacles that stand in a pool's water, on its own deck or ground. They are posed in the pool's frame. */
function obstaclesIn(pool: Entity): Body[] {
  const { world, platform } = pool;
  const frame = poolFrame(pool);
  const solids = platform?.ridersWith(Solid) ?? world.space.solids.near(pool, radiusOf(pool));
  return solids
    .filter((solid) => solid !== pool)
    .map((solid) => {
      const pose = reframe(solid, platform, frame);
      return bodyAt(solid, pose, pose.rotation);
    });
}

/** Whether an obstacle leaves a bather no room at `spot`. */
const covers = (obstacle: Body, bather: Entity, spot: Point): boolean =>
  gapTo(obstacle, spot) < bather.radius - SNUG_U;

/**
 * The entrant's spot on the ring, in the pool's frame, or why it has none: at the bearing that it comes from, slid clear of
 * a bather or an obstacle in the way. Spots are tested against the ones reserved, so two who jump at once cannot get the same.
 */
function findSpot(pool: Entity, entrant: Entity): Point | Reason {
  const ring = ringFor(pool, entrant);
  const bathers = bathersOf(pool);
  if (ring === 0 && bathers.length > 0) return "NOSPACE";

  const obstacles = obstaclesIn(pool);
  const batherAt = (spot: Point): Entity | undefined => bathers.find((each) => crowds(each, entrant, spot));
  const obstacleAt = (spot: Point): Body | undefined => obstacles.find((each) => covers(each, entrant, spot));
  const angle = bearing(ORIGIN, toLocal(poolFrame(pool), entrant.position));
  const wanted = ring === 0 ? { ...ORIGIN } : polar(ORIGIN, angle, ring);
  const blocker = batherAt(wanted);
  const inTheWay = blocker ? spotOf(blocker) : obstacleAt(wanted);
  if (!inTheWay) return wanted;

  const away = wrapAngle(angle - bearing(ORIGIN, inTheWay)) < -1e-9 ? -1 : 1;
  for (let slide = 1; slide <= pool.world.tuning.pools.maxSlideDegrees; slide++) {
    const spot = polar(ORIGIN, angle + away * radians(slide), ring);
    if ((blocker && crowds(blocker, entrant, spot)) || obstacleAt(spot)) continue;
    return batherAt(spot) ? "NOSPACE" : spot;
  }
  return blocker ? "NOSPACE" : "blocked";
}

/** Offers a character a spot. One that is busy, or becomes so on hearing the offer, does not accept. None is offered through an obstacle. */
export function enterPool(pool: Entity, entrant: Entity): Refusal {
  const refusal = whyNotBatheIn(pool, entrant);
  const spot = refusal ?? findSpot(pool, entrant);
  if (typeof spot === "string") return spot;

  const dest = toWorld(poolFrame(pool), spot);
  const claim = { kind: Bathing, host: pool, spot };
  const barred = canPass(entrant, undefined, dest) ? whyNotOccupy(entrant, claim) : "blocked";
  if (barred) return barred;
  entrant.emit("ms_enterbathingpool", { target: pool.id, dest });
  const declined = isBusy(entrant) ? "busy" : occupy(entrant, claim);
  if (declined) return declined;

  const tool = inHand(entrant);
  if (tool) putDown(tool);
  const target = toLocal(entrant.platform, dest);
  entrant.moveTo(entrant, bearing(target, toLocal(entrant.platform, pool.position)));
  leapTo(entrant, target, pool.world.tuning.pools.jumpTicks, "on");
  return undefined;
}
