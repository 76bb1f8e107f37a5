import { convertAngle, WORLD } from "../../../../shared/frames.ts";
import type { Component, Entity, Point } from "../../kernel/index.ts";
import {
  bearing,
  besideEdge,
  bodyInWorld,
  defineAction,
  defineComponent,
  definePlugin,
  defineTimer,
  distance,
  gapTo,
  isPoint,
  pointArgs,
  raycast,
  TICK_S,
  towards,
  z,
} from "../../kernel/index.ts";
import { boatOf } from "../boats/index.ts";
import { defineItem, findCarried, inHand, takeInHand } from "../items/index.ts";
import { isWall } from "../platforms/index.ts";
import { addWetness } from "../vitals/index.ts";
import { landStroke, Oar, wear } from "./oar.ts";
import { tuning } from "./tuning.ts";

/** How far beyond the rim an oar meets the water. */
const OAR_REACH_U = 0.5;

const Land = defineTimer({
  name: "stroke.land",
  run(rower) {
    const boat = boatOf(rower);
    const oar = inHand(rower);
    if (boat && oar?.has(Oar)) landStroke(boat, rower, oar, rower.get(Stroke).heading);
  },
});

const Recover = defineTimer({ name: "stroke.recover", run: (rower) => rower.drop(Stroke) });

const missStroke = (rower: Entity): void => rower.stopTimer(Land);

/** A character has this from the start of a stroke until it may take the next. The heading is in the world's frame. */
const Stroke: Component<{ heading: number }> = defineComponent({
  name: "stroke",
  data: z.object({ heading: z.number() }),
  timers: [Land, Recover],
  tags: { rowing: true },
  added(rower) {
    const { landTicks, strokeTicks } = rower.world.tuning.rowing;
    rower.startTimer(Land, landTicks * TICK_S);
    rower.startTimer(Recover, Math.max(strokeTicks, landTicks + 1) * TICK_S);
  },
  on: { frame_changed: missStroke, took_place: missStroke },
});

function oarOf(rower: Entity, prefab: string | undefined): Entity | undefined {
  const hand = inHand(rower);
  return prefab === undefined && hand?.has(Oar) ? hand : findCarried(rower, Oar, prefab);
}

/** Whether a wall stands between a rower and the water. The point is only a direction, so a wall beyond the oar's reach does not count. */
function isWalledOff({ world, position }: Entity, boat: Entity, point: Point): boolean {
  const end = towards(position, point, Math.min(distance(position, point), 2 * boat.radius + OAR_REACH_U));
  const hit = isPoint(position) && isPoint(end) ? raycast(world, position, end, isWall) : undefined;
  return (
    hit !== undefined && (hit.entity.platform === boat || gapTo(bodyInWorld(boat), hit.point) <= OAR_REACH_U)
  );
}

function splash(rower: Entity, oar: Entity): void {
  const { splashRadius, splashWetness } = rower.world.tuning.rowing;
  for (const near of rower.world.near(rower.position, splashRadius)) addWetness(near, splashWetness);
  rower.emit("row_failed");
  wear(oar, rower, oar.get(Oar).failWear);
}

const row = defineAction({
  name: "row",
  args: pointArgs.extend({ item: z.string().optional() }),
  whyNot({ actor, args }) {
    const boat = boatOf(actor);
    if (!boat) return "not_aboard";
    if (gapTo(bodyInWorld(boat), args) <= 0) return "on_deck";
    if (isWalledOff(actor, boat, args)) return "blocked";
    return oarOf(actor, args.item) ? undefined : "missing_item";
  },
  run({ actor, args }) {
    const oar = oarOf(actor, args.item);
    const boat = boatOf(actor);
    if (!oar || !boat) return "missing_item";
    if (actor.has(Stroke)) {
      splash(actor, oar);
      return "too_early";
    }
    const heading = bearing(actor.position, args);
    takeInHand(actor, oar);
    actor.moveTo(actor, convertAngle(heading, WORLD, boat));
    actor.add(Stroke, { heading });
    actor.emit("rowed", besideEdge(bodyInWorld(boat), args, OAR_REACH_U));
    return undefined;
  },
});

/**
 * @prefab oar The weakest oar, which a new player carries.
 * @prefab driftwood_oar A stronger oar that wears out sooner. The harbour gives one to a player who is adrift.
 * @prefab monkey_oar An oar with a harder stroke than a `driftwood_oar`, and a lower top speed.
 * @prefab malbatross_oar The strongest oar, which also lasts the longest.
 */
export const rowing = definePlugin({
  name: "rowing",
  needs: ["boats", "items"],
  tuning,
  components: [Oar, Stroke],
  prefabs: (["basic", "driftwood", "monkey", "malbatross"] as const).map((kind) =>
    defineItem({
      name: kind === "basic" ? "oar" : `${kind}_oar`,
      build: (oar, tuning) => oar.add(Oar, tuning.rowing[kind]),
    }),
  ),
  actions: [row],
  tags: ["rowing"],
  events: { rowed: "viewers", row_failed: "viewers" },
});
