import { convertAngle, convertPoint, WORLD } from "../../../../shared/frames.ts";
import type { Entity, Point, Reason } from "../../kernel/index.ts";
import {
  canReach,
  contactOf,
  createBody,
  defineComponent,
  definePrefab,
  distance,
  length,
  MAX_PLATFORM_RADIUS_U,
  MAX_SHAPE_POINTS,
  polar,
  setShape,
  shapeOf,
  shoreContact,
  worldPose,
  z,
} from "../../kernel/index.ts";
import { bodiesAround } from "../boats/clearance.ts";
import { Boat } from "../boats/index.ts";
import { Hammerable } from "../fittings/index.ts";
import { buildBoat } from "../hull/index.ts";
import { defineItem, give, Kit } from "../items/index.ts";
import {
  type Cell,
  gapFrom,
  hasPlanks,
  isNeeded,
  nearestIn,
  openCellsNear,
  PLANK_U,
  planksNear,
  squareOf,
  without,
} from "./grid.ts";

/** A plank goes into an open cell this near the point that it was asked for at. */
const SNAP_U = 0.75;

/** A boat that takes more planks. */
export const PlankRaft = defineComponent({ name: "planks.raft", data: z.object({}), requires: [Boat] });

/** Sorts cells nearest first. If a point is on the edge of two, the one with the nearer centre comes first. */
const byGapTo =
  (point: Point) =>
  (a: Cell, b: Cell): number =>
    gapFrom(point, a) - gapFrom(point, b) || distance(a, point) - distance(b, point);

/** The raft that a world point is at the edge of, the actor's own first, and the cell that a plank would fill there. */
function siteAt(actor: Entity, point: Point): { raft: Entity; cell: Cell } | undefined {
  const near = actor.world.space.platforms
    .near(point, PLANK_U + SNAP_U)
    .filter((deck) => deck.has(PlankRaft));
  for (const raft of near.sort((a, b) => Number(b === actor.platform) - Number(a === actor.platform))) {
    const local = convertPoint(point, WORLD, raft);
    const [cell] = openCellsNear(raft, local, SNAP_U).sort(byGapTo(local));
    if (cell) return { raft, cell };
  }
  return undefined;
}

function hasRoom(raft: Entity, cell: Cell): boolean {
  const square = squareOf(cell);
  if (square.some(({ x, z }) => length(x, z) > MAX_PLATFORM_RADIUS_U)) return false;
  const points = shapeOf(raft)?.reduce((sum, polygon) => sum + polygon.length, 0) ?? 0;
  if (points + square.length > MAX_SHAPE_POINTS) return false;
  const plank = createBody([square], worldPose(raft));
  const others = bodiesAround(raft, convertPoint(cell, raft, WORLD), PLANK_U);
  return !shoreContact(raft.world.terrain, plank) && !others.some((other) => contactOf(plank, other));
}

const kitHooks = Kit.hooks({
  spot(actor, point): Point | Reason {
    const site = siteAt(actor, point);
    if (site?.raft.hasTag("dead")) return "sinking";
    return site && hasRoom(site.raft, site.cell) ? point : "no_room";
  },
  build(actor, point) {
    const site = siteAt(actor, point);
    if (site) setShape(site.raft, [...(shapeOf(site.raft) ?? []), squareOf(site.cell)]);
  },
});

/** The plank at a world point. With no point, it is the spare plank that is nearest to a step ahead, and one underfoot comes last. */
function plankToTake(raft: Entity, by: Entity, point: Point | undefined): Cell | Reason {
  const reach = raft.world.tuning.reach.default;
  const here = convertPoint(by, by.platform, raft);
  const aim = point
    ? convertPoint(point, WORLD, raft)
    : polar(here, convertAngle(by.rotation, by.platform, raft), PLANK_U);
  const whyNot = (cell: Cell): Reason | undefined => {
    if (gapFrom(here, cell) > reach) return "out_of_reach";
    if (![cell, nearestIn(cell, aim)].every((part) => canReach(by, convertPoint(part, raft, WORLD))))
      return "blocked";
    return isNeeded(raft, cell) ? "plank_needed" : undefined;
  };
  if (point) {
    const [plank] = planksNear(raft, aim, SNAP_U).sort(byGapTo(aim));
    return plank ? (whyNot(plank) ?? plank) : "wrong_target";
  }
  if (!hasPlanks(raft)) return "wrong_target";
  const isUnderfoot = (cell: Cell): number => Number(gapFrom(here, cell) === 0);
  const choices = planksNear(raft, here, reach).sort(
    (a, b) => isUnderfoot(a) - isUnderfoot(b) || byGapTo(aim)(a, b),
  );
  return choices.find((cell) => !whyNot(cell)) ?? "plank_needed";
}

const hammerHooks = Hammerable.hooks({
  whyNot(raft, by, point) {
    const plank = plankToTake(raft, by, point);
    return typeof plank === "string" ? plank : undefined;
  },
  strike(raft, by, point) {
    const plank = plankToTake(raft, by, point);
    if (typeof plank === "string") return;
    if (!raft.world.full) give(by, raft.world.spawn("keelson:plank_kit", by.position));
    setShape(raft, without(raft, plank));
  },
});

const FIRST_PLANKS: Cell[] = [-PLANK_U / 2, PLANK_U / 2].flatMap((z) =>
  [-PLANK_U / 2, PLANK_U / 2].map((x) => ({ x, z })),
);

/**
 * @prefab plank_raft A wooden raft of four planks, each 2 × 2 u. Players extend it with a `plank_kit`, and take planks
 * off it with a `hammer`.
 */
export const plankRaft = definePrefab({
  name: "keelson:plank_raft",
  properties: z.strictObject({
    capacity: z
      .int()
      .min(0)
      .optional()
      .describe("The most characters that the deck holds. If unset, there is no limit"),
  }),
  hooks: [hammerHooks],
  build(raft, _, options) {
    setShape(raft, FIRST_PLANKS.map(squareOf));
    buildBoat(raft, "wood", options);
    raft.add(PlankRaft);
    raft.add(Hammerable);
  },
});

/**
 * @prefab plank_kit An item that the action `place` turns into one more plank of a `plank_raft`. Aim within 0.75 u of
 * an open square beside the raft's planks.
 */
export const plankKit = {
  ...defineItem({
    name: "keelson:plank_kit",
    stacks: true,
    build: (kit) => kit.add(Kit, { prefab: "plank_raft" }),
  }),
  hooks: [kitHooks],
};
