// What taking up a plank would cost. Points and planks here are in the raft's frame, and a plank is given by its centre.
import { distance, type Point, polar } from "../../../shared/geometry.ts";
import { type Body, gapTo } from "../../../shared/shape/body.ts";
import { contactOf } from "../../../shared/shape/contact.ts";
import { Shape } from "../../../shared/shape/shape.ts";
import type { Entity, Replica } from "../../entity.ts";
import type { Game } from "../../game.ts";
import { plain } from "../helpers.ts";
import { middleOf, PLANK_U } from "./planks.ts";

const HALF_U = PLANK_U / 2;
const CORNERS = [
  { x: -HALF_U, z: -HALF_U },
  { x: HALF_U, z: -HALF_U },
  { x: HALF_U, z: HALF_U },
  { x: -HALF_U, z: HALF_U },
];
const SQUARE = Shape.of([CORNERS]);
/** Positions on a deck are rounded on the wire, so what is this near to a plank may really be on it. */
const ROUNDING_U = 0.002;
/** Nobody misses these when they go with a plank. */
const WORTHLESS = ["DECOR", "FX", "boat_leak", "boat_repaired_patch"];

const bodyOf = (plank: Point): Body => ({ ...plank, rotation: 0, radius: SQUARE.radius, geometry: SQUARE });

const gapFrom = (point: Point, plank: Point): number => Math.max(0, gapTo(bodyOf(plank), point));

/** Whether a raft would be nothing without a plank, or would come apart. */
function isNeeded(planks: Point[], plank: Point): boolean {
  const nameOf = ({ x, z }: Point): string => `${x},${z}`;
  const around = (at: Point): Point[] =>
    [-PLANK_U, PLANK_U].flatMap((step) => [
      { x: at.x + step, z: at.z },
      { x: at.x, z: at.z + step },
    ]);
  const unreached = new Set(planks.filter((each) => each !== plank).map(nameOf));
  const beside = around(plank).filter((each) => unreached.has(nameOf(each)));
  const flood = beside.slice(0, 1);
  for (const at of flood) if (unreached.delete(nameOf(at))) flood.push(...around(at));
  return planks.length === 1 || beside.some((each) => unreached.has(nameOf(each)));
}

/**
 * The plank that the server would take up for a blow at a point, if any. With no point, the server takes the spare plank
 * that is nearest to a step ahead, and the one underfoot last.
 */
export function plankToTake(game: Game, raft: Entity, point: Point | undefined): Point | undefined {
  const me = game.me as Replica;
  if (me.platform !== raft) return undefined;
  const planks = (raft.shape ?? []).flatMap(([first, , opposite]) =>
    first && opposite ? [middleOf({ x: (first.x + opposite.x) / 2, z: (first.z + opposite.z) / 2 })] : [],
  );
  const aim = point ?? polar(me, me.rotation, PLANK_U);
  const isUnderfoot = (plank: Point): number => Number(gapFrom(me, plank) === 0);
  return planks
    .filter((plank) => gapFrom(me, plank) <= game.tuning.reach.default)
    .filter((plank) => !point || distance(plank, middleOf(point)) === 0)
    .sort(
      (a, b) =>
        isUnderfoot(a) - isUnderfoot(b) ||
        gapFrom(aim, a) - gapFrom(aim, b) ||
        distance(aim, a) - distance(aim, b),
    )
    .find((plank) => !isNeeded(planks, plank));
}

/** A warning of the harm that taking up a plank would do, or undefined if it would do none. */
export function plankWarning(game: Game, raft: Entity, plank: Point): string | undefined {
  const aboard = ([...game.entities.values()] as Replica[]).filter(
    (entity) => entity.platform === raft && !WORTHLESS.some((tag) => entity.hasTag(tag)),
  );
  const standing = aboard.filter((entity) => gapFrom(entity, plank) <= ROUNDING_U);
  const person = standing.find((entity) => entity.hasTag("character"));
  const fitting = standing.find((entity) => !entity.hasTag("character") && !entity.hasTag("item"));
  const touching = aboard.find(
    (entity) => entity.hasTag("solid") && contactOf(entity, bodyOf(plank), ROUNDING_U),
  );
  const who = person && (person.fields.name ?? `The ${plain(person.prefab)}`);
  const warnings = [
    person && `${person === game.me ? "You" : who} would fall into the water with that plank.`,
    fitting && `The ${plain(fitting.prefab)} stands on that plank, and would be lost.`,
    touching &&
      !standing.includes(touching) &&
      `The ${plain(touching.prefab)} rests partly on that plank. Without it, the raft cannot move.`,
  ].filter(Boolean);
  if (warnings.length > 0) return warnings.join(" ");
  return standing[0] && `The ${plain(standing[0].prefab)} on that plank would fall into the water.`;
}
