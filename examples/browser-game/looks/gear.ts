import type { Point, Pose } from "keelson/client";
import { ANCHOR, CLAW, WHEEL, WHEEL_POST, WINCH, WINDLASS } from "../art/fittings.ts";
import { itemArt } from "../art/items.ts";
import { bearing, clamp, distance, ease, polar } from "../maths.ts";
import { placed, rimNear } from "../rims.ts";
import type { Look } from "../scene/figure.ts";
import { RIPPLE, SPRAY } from "../scene/particles.ts";

const HERE = { x: 0, z: 0 };
const ROPE = 0xf0dca8;
const LINE_GAUGE = 0x8fd8ea;

export const wheel: Look = (figure) => {
  figure.add("upright", WHEEL_POST, 0, 0.4);
  const spokes = figure.add("upright", WHEEL, 0, 0.05);
  spokes.scale.set(1.2);
  // The helmsman stands on the same spot, and belongs behind it.
  figure.forward = 0.2;
  return ({ seconds }) => {
    const turn = (((figure.entity.platform?.fields.rudder ?? 0) * Math.PI) / 180) * 8;
    // The heading wraps round in a step, which the wheel takes at once.
    spokes.rotation = Math.abs(turn - spokes.rotation) > 20 ? turn : ease(spokes.rotation, turn, 8, seconds);
  };
};

/** Amidships both sides are as near, and the line would flick between them. */
const nudged = (pose: Pose): Point => placed(pose, { x: 0, z: -0.01 });

/** The line runs from the windlass over the nearest part of the rim, and down. */
export const anchor: Look = (figure) => {
  const { entity, game } = figure;
  const cableEdge = figure.addLine("deck", 0x38261f, 0.15);
  const cable = figure.addLine("deck", ROPE, 0.08);
  const windlass = figure.add("deck", WINDLASS);
  const stowed = figure.add("deck", ANCHOR);
  const sunkCable = figure.addLine("seabed", ROPE, 0.08);
  const sunk = figure.add("seabed", ANCHOR);
  const gauge = figure.addGauge(1.2, 0.8);
  let line = entity.fields.anchorLine ?? 0;

  return (frame) => {
    const { anchorLine = 0, anchorDepth = 1 } = entity.fields;
    const boat = entity.platform;
    const edge = boat ? rimNear(boat, game.pose(boat), nudged(figure.pose)) : polar(figure.pose, 0, 0.6);
    const [outward, toRim] = [bearing(figure.pose, edge), distance(figure.pose, edge)];
    const rim = polar(HERE, outward, toRim + 0.1);
    const wasUp = line < 0.2;
    line = ease(line, anchorLine, 10, frame.seconds);
    const up = line < 0.2 || !boat;
    const end = polar(rim, outward, 0.4 + Math.min(3, Math.sqrt(line) * 1.15));
    if (wasUp && !up) figure.particles.emit(SPRAY, polar(figure.pose, outward, toRim + 0.5), 12);

    cableEdge(HERE, rim);
    cable(HERE, rim);
    sunkCable(rim, end);
    windlass.rotation = outward + Math.sin(line * 12) * 0.05;
    stowed.visible = up;
    stowed.position.set(rim.x + Math.cos(outward) * 0.3, rim.z + Math.sin(outward) * 0.3);
    sunk.position.set(end.x, end.z);
    stowed.rotation = sunk.rotation = outward - Math.PI / 2;
    figure.part("seabed").visible = !up;
    figure.part("seabed").alpha = clamp(1 - line * 0.07, 0.45, 1);
    gauge(entity.hasTag("anchor_transitioning") ? line / anchorDepth : undefined, LINE_GAUGE);
    if (!up) figure.shed({ ...RIPPLE, size: [0.1, 0.7] }, 1, frame, stowed.x, stowed.y);
  };
};

/** The claw goes down through a well in the deck. */
export const winch: Look = (figure) => {
  const { entity, game } = figure;
  figure.add("upright", WINCH);
  const rope = figure.addLine("upright", ROPE, 0.06);
  const load = figure.add("upright", CLAW);
  const claw = figure.add("upright", CLAW);
  const gauge = figure.addGauge(1.2, 0.7);
  let line = entity.fields.winchLine ?? 0;
  figure.height = 0.7;

  return (frame) => {
    const { winchLine = 0, winchLoad, winchMotion = "still" } = entity.fields;
    line = ease(line, winchLine, 10, frame.seconds);
    const under = clamp((line - 0.8) / 3, 0, 1);
    claw.y = -0.85 + Math.min(line, 0.8);
    claw.scale.set(1 - under * 0.55);
    claw.alpha = load.alpha = 1 - under * 0.7;
    rope({ x: 0, z: -1.15 }, { x: 0, z: claw.y });
    load.visible = !!winchLoad;
    if (winchLoad) load.texture = itemArt(winchLoad).texture;
    load.scale.set(claw.scale.x * 0.85);
    load.y = claw.y + 0.4 * (1 - under);
    const depth = game.tuning.depth[game.terrain.kindAt(figure.pose)];
    gauge(winchLine > 0 ? line / Math.max(depth, winchLine) : undefined, winchLoad ? 0xffc947 : LINE_GAUGE);
    if (winchMotion !== "still") figure.shed({ ...SPRAY, rise: 2, scatter: 0.7, seconds: 0.35 }, 8, frame);
  };
};
