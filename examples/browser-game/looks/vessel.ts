import type { Entity } from "keelson/client";
import { Container } from "pixi.js";
import { deckArt, HEADING, type HullKind, PROW, RUDDER, sideArt } from "../art/hulls.ts";
import { between, clamp, easeAngle, polar, TAU } from "../maths.ts";
import type { Look } from "../scene/figure.ts";
import { RIPPLE, SPRAY } from "../scene/particles.ts";
import { addWake } from "./wake.ts";

const SINK_SECONDS = 3.75;
/** The cosine of the angle within which the two marks would hide each other. */
const ON_COURSE = 0.999;

function kindOf(entity: Entity): HullKind {
  const words = entity.prefab.split("_");
  const kind = (["ancient", "grass", "ice", "raft"] as const).find((word) => words.includes(word));
  return kind ?? (entity.hasTag("boat") ? "wood" : "other");
}

/** A deck is round and need not turn as it sails, so the prow and the rudder go round it to show the heading. */
export const vessel: Look = (figure) => {
  const { entity } = figure;
  const { radius } = entity;
  const kind = kindOf(entity);
  const wake = addWake(figure);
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
  // The ordered heading is a second mark, just outside the rim, which the rudder's own mark comes round to.
  const order = hull.addChild(new Container());
  if (steers) figure.add(order, HEADING, radius + 0.9).scale.set(1.4);
  const showHealth = figure.addHealthBar(Math.min(3.5, radius), radius + 0.7);
  const steered = (): number => ((entity.fields.rudder ?? 0) * Math.PI) / 180;
  let heading = steered();
  let sunk = 0;

  return (frame) => {
    heading = easeAngle(heading, steered(), 6, frame.seconds);
    ends.rotation = compass.rotation = heading;
    if (rudder) rudder.rotation = clamp(Math.sin(heading - steered()) * 7, -0.6, 0.6);
    order.rotation = ((entity.fields.rudderTarget ?? entity.fields.rudder ?? 0) * Math.PI) / 180;
    order.visible = Math.cos(order.rotation - heading) < ON_COURSE;
    deck.rotation = figure.pose.rotation;
    wake(frame);
    showHealth();
    if (!entity.hasTag("dead")) return;

    sunk = Math.min(1, sunk + frame.seconds / SINK_SECONDS);
    hull.tint = [1 - sunk * 0.8, 1 - sunk * 0.4, 1 - sunk * 0.15];
    hull.alpha = 1 - sunk ** 3 * 0.85;
    hull.scale.set(1 - sunk * 0.1);
    hull.rotation = Math.sin(frame.time * 7) * 0.025;
    const { x, z } = polar({ x: 0, z: 0 }, between(0, TAU), radius * between(1 - sunk, 1));
    figure.shed(SPRAY, 40, frame, x, z);
    figure.shed(RIPPLE, 8, frame, x, z);
  };
};
