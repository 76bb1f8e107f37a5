import type { Entity } from "keelson/client";
import type { Animate } from "keelson/pixi";
import { Container } from "pixi.js";
import { deckArt, HEADING, type HullKind, PROW, RUDDER, sideArt } from "../art/hulls.ts";
import { between, clamp, easeAngle, polar } from "../maths.ts";
import { extentTowards, somewhereOnRim } from "../rims.ts";
import type { Figure, Look } from "../scene/figure.ts";
import { RIPPLE, SPRAY } from "../scene/particles.ts";
import { shapedHull } from "./shaped.ts";
import { addWake } from "./wake.ts";

const HERE = { x: 0, z: 0 };
const SINK_SECONDS = 3.75;
/** The cosine of the angle within which the two marks would hide each other. */
const ON_COURSE = 0.999;

function kindOf(entity: Entity): HullKind {
  const words = entity.prefab.split("_");
  const kind = (["ancient", "grass", "ice", "raft"] as const).find((word) => words.includes(word));
  return kind ?? (entity.hasTag("boat") ? "wood" : "other");
}

const rudderOf = ({ fields }: Entity): number => ((fields.rudder ?? 0) * Math.PI) / 180;

/** A round deck need not turn as it sails, so the prow and the rudder go round it to show the heading. */
function roundHull(figure: Figure): Animate {
  const { entity } = figure;
  const { radius } = entity;
  const kind = kindOf(entity);
  const hull = figure.part("hull");
  figure.add(hull, sideArt(kind, radius));
  const ends = hull.addChild(new Container());
  const deck = figure.add(hull, deckArt(kind, radius));
  const compass = hull.addChild(new Container());
  const steers = entity.fields.rudder !== undefined;
  const rudder = steers && kind !== "ice" ? figure.add(ends, RUDDER, -radius) : undefined;
  if (steers && (kind === "wood" || kind === "ancient"))
    figure.add(ends, PROW, radius).tint = kind === "wood" ? 0xffffff : 0x9fd0d8;
  if (steers) figure.add(compass, HEADING, radius - 0.2).scale.set(Math.min(1, radius / 3));
  let heading = rudderOf(entity);

  return ({ seconds }) => {
    heading = easeAngle(heading, rudderOf(entity), 6, seconds);
    ends.rotation = compass.rotation = heading;
    if (rudder) rudder.rotation = clamp(Math.sin(heading - rudderOf(entity)) * 7, -0.6, 0.6);
    deck.rotation = figure.pose.rotation;
  };
}

export const vessel: Look = (figure) => {
  const { entity } = figure;
  const wake = addWake(figure);
  const moveHull = entity.outline ? shapedHull(figure) : roundHull(figure);
  // The ordered heading is a mark just outside the rim, which the bow comes round to.
  const order = figure.add("hull", HEADING);
  order.scale.set(1.4);
  const health = figure.addHealthBar(Math.min(3.5, entity.radius), 0);
  let sunk = 0;

  return (frame) => {
    const { pose } = figure;
    const { rudder, rudderTarget = rudder } = entity.fields;
    order.rotation = ((rudderTarget ?? 0) * Math.PI) / 180;
    order.visible = Math.cos(order.rotation - rudderOf(entity)) < ON_COURSE;
    if (order.visible) {
      const { x, z } = polar(HERE, order.rotation, extentTowards(entity, pose, order.rotation) + 0.9);
      order.position.set(x, z);
    }
    moveHull(frame);
    wake(frame);
    health();
    figure.part("labels").pivot.y = -extentTowards(entity, pose, Math.PI / 2) - 0.7;
    if (!entity.hasTag("dead")) return;

    sunk = Math.min(1, sunk + frame.seconds / SINK_SECONDS);
    for (const part of [figure.part("ground"), figure.part("hull")]) {
      part.tint = [1 - sunk * 0.8, 1 - sunk * 0.4, 1 - sunk * 0.15];
      part.alpha = 1 - sunk ** 3 * 0.85;
      part.scale.set(1 - sunk * 0.1);
      part.rotation = Math.sin(frame.time * 7) * 0.025;
    }
    const rim = somewhereOnRim(entity, { ...HERE, rotation: pose.rotation });
    const share = between(1 - sunk, 1);
    figure.shed(SPRAY, 40, frame, rim.x * share, rim.z * share);
    figure.shed(RIPPLE, 8, frame, rim.x * share, rim.z * share);
  };
};
