import { convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Entity, Point, Prefab, Reason } from "../../kernel/index.ts";
import { canReach, defineAction, defineComponent, distance, pointArgs, z } from "../../kernel/index.ts";
import { canStand } from "../walking/index.ts";
import { findCarried } from "./inventory.ts";
import { consume, defineItem } from "./item.ts";

declare module "../../kernel/index.ts" {
  interface ServerEvents {
    /** The character `by` has built the entity from a kit. */
    placed: { by: Entity };
  }
}

/** The room that a fitting needs from an edge, an obstacle or another fitting. */
const CLEARANCE_U = 0.5;

export interface KitHooks {
  /** The world point where it goes when asked for at `point`, or why it cannot. It takes the place of the checks for room. */
  spot(actor: Entity, point: Point): Point | Reason;
  /** Does the building at that spot, in place of spawning the prefab. */
  build(actor: Entity, spot: Point): void;
}

/**
 * Makes an item a kit, which the action `place` turns into the entity that `prefab` names.
 *
 * The spot must be within reach, have 0.5 u of room, and have no other fitting or character within 1 u. The kit's
 * prefab can give two hooks:
 *
 * - `spot(actor, point)` replaces the check for room. It returns the world point to build at, or a reason to refuse.
 * - `build(actor, spot)` replaces the spawning of the prefab.
 */
export const Kit = defineComponent<{ prefab: string }, KitHooks>({
  name: "kit",
  data: z.object({ prefab: z.string() }),
  hookResults: { spot: z.union([z.string(), z.object(pointArgs.shape)]) },
});

/** Defines the item `<prefab>_kit`, which the action `place` turns into that prefab. */
export const defineKit = (prefab: string): Prefab =>
  defineItem({ name: `${prefab}_kit`, build: (kit) => kit.add(Kit, { prefab }) });

/** The point itself if a fitting has room there. A kit goes where it is asked for, or not at all. */
function spotIfFree(actor: Entity, point: Point): Point | Reason {
  const { world, platform } = actor;
  const isInTheWay = (other: Entity): boolean =>
    other.hasTag("fitting") || (other !== actor && other.hasTag("character"));
  const free =
    canStand(world, platform, convertPoint(point, WORLD, platform), CLEARANCE_U) &&
    !world.near(point, 2 * CLEARANCE_U).some(isInTheWay);
  return free ? point : "no_room";
}

function spotFor(actor: Entity, kit: Entity, { x, z }: Point): Point | Reason {
  const point = { x, z };
  if (distance(actor.position, point) > actor.world.tuning.reach.default) return "out_of_reach";
  const spot = (kit.hooks(Kit).spot ?? spotIfFree)(actor, point);
  return typeof spot === "string" || canReach(actor, point) ? spot : "blocked";
}

export const place = defineAction({
  name: "place",
  args: pointArgs.extend({ item: z.string() }),
  whyNot({ actor, args }) {
    const kit = findCarried(actor, Kit, args.item);
    if (!kit) return "missing_item";
    // A saved kit may name a prefab that no plugin defines any more.
    if (actor.world.whyNotSpawn(kit.get(Kit).prefab)) return "unknown_prefab";
    const spot = spotFor(actor, kit, args);
    if (typeof spot === "string") return spot;
    return actor.world.full ? "entity_limit" : undefined;
  },
  run({ actor, args }) {
    const kit = findCarried(actor, Kit, args.item);
    if (!kit) return "missing_item";
    const { prefab } = kit.get(Kit);
    const spot = spotFor(actor, kit, args);
    if (typeof spot === "string") return spot;
    consume(kit);
    const { build } = kit.hooks(Kit);
    if (build) return build(actor, spot);
    actor.world.spawn(prefab, spot).emit("placed", { by: actor });
    return undefined;
  },
});
