import type { Entity } from "keelson/client";
import type { Animate } from "keelson/pixi";
import { Sprite, type Texture } from "pixi.js";
import { CHAIR } from "../art/fittings.ts";
import { BOWSPRIT, RUDDER } from "../art/hulls.ts";
import { INK, Pen } from "../art/pen.ts";
import { cabinFloor, type DrawShape, plainDeck, raftDeck, shipDeck, WALLS } from "../art/shapes.ts";
import { clamp } from "../maths.ts";
import { rimNear } from "../rims.ts";
import type { Figure, Look } from "../scene/figure.ts";

/** Less than a walker's radius, so that a wall never covers the feet of one who stands behind it. */
const WALL_HEIGHT_U = 0.42;
const WALL_COURSES = 9;

const painted = (figure: Figure, draw: DrawShape): Texture =>
  figure.paintShape(0.3, (context, outline) => draw(new Pen(context), outline, figure.entity));

/** Sprites that are shifted on the screen, as by height or by the light, and so each turn about their own anchor. */
const turning =
  (figure: Figure, sprites: Sprite[]): Animate =>
  () => {
    for (const sprite of sprites) sprite.rotation = figure.pose.rotation;
  };

const shadowOf = (texture: Texture, x: number, y: number): Sprite =>
  new Sprite({ texture, x, y, tint: 0x10283a, alpha: 0.22 });

function deckOf(entity: Entity): DrawShape {
  if (entity.prefab === "plank_raft") return raftDeck;
  return entity.hasTag("boat") ? shipDeck : plainDeck;
}

/** A deck with a shape, which turns as a whole. */
export function shapedHull(figure: Figure): Animate {
  const { entity, game } = figure;
  const deck = deckOf(entity);
  const afloat = entity.hasTag("boat") || !game.terrain.isLand(figure.pose);
  const draught = deck === shipDeck ? 0.55 : 0.25;
  const side = painted(figure, (pen, outline) => {
    if (afloat) pen.line(outline, "#ffffffa0", 0.32);
    pen.flat(() => pen.shape(outline, deck === plainDeck ? "#4b4038" : "#5e3720"));
  });
  // Below every deck, or the side of one carriage would lie across the floor of the next.
  const below = [shadowOf(side, 0.15, draught + 0.3), new Sprite({ texture: side, y: draught })];
  figure.part("ground").addChild(...below);

  const body = figure.body("hull");
  const end = (x: number): number => rimNear(entity, { x: 0, z: 0, rotation: 0 }, { x, z: 0 }).x;
  const rudder = deck === shipDeck ? figure.add(body, RUDDER, end(-entity.radius)) : undefined;
  rudder?.scale.set(1.3);
  body.addChild(new Sprite(painted(figure, deck)));
  if (deck === shipDeck) figure.add(body, BOWSPRIT, end(entity.radius));
  for (const { x, z, rotation, pose } of entity.fields.sockets ?? [])
    if (pose) figure.add(body, CHAIR, x, z).rotation = rotation;

  const turn = turning(figure, below);
  return (frame) => {
    turn(frame);
    const ordered = ((entity.fields.rudderTarget ?? 0) * Math.PI) / 180;
    if (rudder) rudder.rotation = clamp(Math.sin(figure.pose.rotation - ordered) * 2, -0.6, 0.6);
  };
}

/** It is low, and has no roof, so that all who are within can be seen. */
export const wall: Look = (figure) => {
  const { platform, outline } = figure.entity;
  const { top, face } = WALLS[platform ? (platform.hasTag("boat") ? "timber" : "painted") : "stone"];
  const isCabin = platform?.prefab === "galleon" && outline?.length === 1 && outline[0]?.length === 12;
  // Under the furniture, whichever of them came into view first.
  const floor = isCabin ? figure.body("deck") : undefined;
  floor?.addChild(new Sprite(painted(figure, cabinFloor)));
  if (floor) figure.part("deck").parent?.setChildIndex(figure.part("deck"), 0);

  // Its face is its outline, stacked up the screen.
  const texture = painted(figure, (pen, path) => {
    pen.ink = "#fff";
    pen.shape(path, "#fff");
  });
  const courses = Array.from({ length: WALL_COURSES }, (_, course) => {
    const y = (-WALL_HEIGHT_U * course) / WALL_COURSES;
    return new Sprite({ texture, y, tint: course === 0 ? INK : face });
  });
  const cap = new Sprite({ texture: painted(figure, top), y: -WALL_HEIGHT_U });
  const sprites = [shadowOf(texture, 0.12, 0.14), ...courses, cap];
  figure.part("deck").addChild(...sprites);
  return turning(figure, sprites);
};
