import type { Component, Entity, World } from "../../kernel/index.ts";
import {
  defineComponent,
  definePrefab,
  defineTimer,
  distance,
  entityId,
  worldPose,
  z,
} from "../../kernel/index.ts";
import { Boat } from "../boats/index.ts";
import { isInSight } from "../items/index.ts";
import { playersAboard } from "../platforms/index.ts";
import { isInUse, isSpoiled, isTakenUp } from "./condition.ts";
import { rigOf } from "./rigs.ts";
import { towAside } from "./towing.ts";

/** A thing has left its berth once the gap between them is wider than this. */
export const SLACK_U = 2;

/** The most entities that one restocking makes, such as a boat with its fittings. */
const HEADROOM = 16;

const Restock = defineTimer({ name: "berth.restock", skippable: true, run: restock });
const Tow = defineTimer({ name: "berth.tow", skippable: true, run: tow });

const data = z.object({
  supplies: z.string(),
  properties: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])).default({}),
  /** The things that the berth has put out and that are still in the world, oldest first. */
  issued: z.array(entityId).default([]),
  /** The radius of the last thing put out, which is the room that the next one needs. */
  room: z.number().min(0).max(32).default(0),
  /** The prefabs of the fittings that the last thing came with. Null if an old save does not say. */
  fittings: z.array(z.string()).nullable().default(null),
  /** Whether the berth has ever been seen to put out a boat. */
  boats: z.boolean().default(false),
});

/** Keeps one of something at its spot, and puts out another when that is taken, lost or spoiled. */
export const Berth: Component<z.output<typeof data>> = defineComponent({
  name: "berth",
  data,
  timers: [Restock, Tow],
  on: { spawned: restock },
  fields: { supplies: ({ supplies }) => supplies },
});

const issuedBy = (berth: Entity): Entity[] =>
  berth
    .get(Berth)
    .issued.flatMap((id) => berth.world.entity(id) ?? [])
    .filter((thing) => !thing.inLimbo);

/** The things that a berth has put out and that still lie at it. */
const stockOf = (berth: Entity): Entity[] =>
  issuedBy(berth).filter((thing) => distance(thing.position, berth.position) <= thing.radius + SLACK_U);

const isUnsound = (berth: Entity, thing: Entity): boolean =>
  isSpoiled(thing, berth.get(Berth).fittings ?? rigOf(thing.prefab));

const isStocked = (berth: Entity): boolean =>
  stockOf(berth).some((thing) => !isUnsound(berth, thing) && !isTakenUp(thing));

/** The old stock and the platforms that keep a berth from putting out something new. */
const blockersOf = (berth: Entity): Entity[] => [
  ...new Set([...stockOf(berth), ...berth.world.space.platforms.near(berth.position, berth.get(Berth).room)]),
];

export const suppliesBoats = (berth: Entity): boolean =>
  berth.get(Berth).boats || issuedBy(berth).some((thing) => thing.has(Boat));

/** Whether a berth could restock, after `more` entities were made. */
export const hasHeadroom = (world: World, more = 0): boolean =>
  world.entities.size + more + HEADROOM <= world.tuning.limits.entities;

const isAbandoned = (thing: Entity): boolean => !isInUse(thing) && !isInSight(thing);

function restock(berth: Entity): void {
  const { world } = berth;
  const { restockSeconds, towSeconds } = world.tuning.harbour;
  berth.startTimer(Restock, restockSeconds);
  if (!berth.get(Berth).boats && suppliesBoats(berth)) berth.edit(Berth).boats = true;
  for (const thing of stockOf(berth)) if (isUnsound(berth, thing) && isAbandoned(thing)) world.remove(thing);

  const stocked = isStocked(berth);
  if (!stocked && blockersOf(berth).length > 0) {
    if (berth.timeLeft(Tow) === undefined) berth.startTimer(Tow, towSeconds);
    return;
  }
  berth.stopTimer(Tow);
  if (!stocked) issue(berth);
}

function issue(berth: Entity): void {
  const { world } = berth;
  const { maxIssued, maxInSight } = world.tuning.harbour;
  const { supplies, properties } = berth.get(Berth);
  // The plugin that defined this prefab may have been removed since the world was saved.
  if (world.whyNotSpawn(supplies, properties)) return;

  let excess = issuedBy(berth).length + 1 - maxIssued;
  for (const thing of issuedBy(berth)) {
    if (excess <= 0 || !isAbandoned(thing)) continue;
    world.remove(thing);
    excess--;
  }
  const kept = issuedBy(berth);
  if (!hasHeadroom(world) || kept.filter((thing) => !isInUse(thing)).length >= maxIssued + maxInSight) return;

  const fresh = world.spawn(supplies, { ...worldPose(berth), properties });
  const fittings = fresh.riders.filter((rider) => rider.id > fresh.id && rider.hasTag("fitting"));
  Object.assign(berth.edit(Berth), {
    issued: [...kept, fresh].map(({ id }) => id),
    room: fresh.radius,
    fittings: fittings.map(({ prefab }) => prefab),
  });
}

/** Moves aside a berth's spoiled stock, and boats from elsewhere. Towing destroys nothing, so they may be in use or in sight. */
function tow(berth: Entity): void {
  if (isStocked(berth)) return;
  const { room, boats } = berth.get(Berth);
  const stock = stockOf(berth);
  // A crew may lie over a wreck to salvage it, and a map may have put a boat over a berth that has never had room.
  const trespasses = (other: Entity): boolean =>
    other.has(Boat) && room > 0 && (boats || playersAboard(other).length === 0);
  const clearances = berth.world
    .entitiesWith(Berth)
    .map((each) => ({ ...each.position, radius: each.get(Berth).room + SLACK_U }));
  for (const thing of blockersOf(berth))
    if (stock.includes(thing) || trespasses(thing)) towAside(thing, clearances);
  restock(berth);
}

/**
 * @prefab berth A spot that keeps one entity of another prefab in stock, and replaces it when it is gone, full or
 * spoiled. Any other properties of the berth are passed on to that prefab.
 */
export const berthPrefab = definePrefab({
  name: "berth",
  // A berth passes its other properties on to the prefab that it supplies.
  properties: z
    .object({ supplies: z.string().describe("The prefab that the berth keeps in stock") })
    .catchall(z.union([z.string(), z.number(), z.boolean()])),
  whyNot({ supplies, ...properties }, check) {
    const problem = supplies === "berth" ? "a berth cannot supply berths" : check(supplies, properties);
    return problem && `supplies: ${problem}`;
  },
  build(berth, _, { supplies, ...properties }) {
    berth.addTag("DECOR");
    berth.add(Berth, { supplies, properties });
  },
});
