import type { Entity } from "keelson/client";
import { Container, type Sprite } from "pixi.js";
import { RING, SNORE } from "../art/effects.ts";
import { itemArt } from "../art/items.ts";
import { BOOT, FACES, HAIR, HAND, HATS, HEAD, OTTER, SHADOW, TORSO, TOWEL } from "../art/people.ts";
import { bearing, easeAngle, hash, pick } from "../maths.ts";
import type { Figure, Look } from "../scene/figure.ts";
import { type Recipe, RIPPLE, SPRAY } from "../scene/particles.ts";
import { hopHeight } from "./hop.ts";
import { postureOf } from "./postures.ts";

const CLOTHES = [0xf0634c, 0x4f9be0, 0xffc947, 0x5cc08a, 0xb583e0, 0xff93b3, 0xf4efe2, 0x3fc4c9] as const;
const SKINS = [0xffdcb8, 0xf2c094, 0xd9a070, 0xb07a52] as const;
const SNORING: Recipe = { art: SNORE, seconds: 1.8, size: [0.25, 0.55], rise: 0.6, scatter: 0.2 };
const DRIP: Recipe = { ...SPRAY, rise: 0, scatter: 0.6, seconds: 0.3, size: [0.13, 0.1], tint: 0x8fd8ff };
/** The ground is seen from above but people from the front, so what they hold out north or south looks shorter. */
const FORESHORTENING = 0.55;

/** Someone who hauls faces the rope, wherever they last walked. */
function facingOf({ entity, game, pose }: Figure): number {
  const { occupying, host = 0 } = entity.fields;
  const hauled = occupying === "mast" || occupying === "anchor" ? game.entities.get(host) : undefined;
  return hauled ? bearing(pose, game.pose(hauled)) : pose.rotation;
}

/** A journey changes an id, so whoever has a name gets its looks from that. */
const seedOf = ({ id, fields: { name } }: Entity): number =>
  name ? [...name].reduce((seed, letter) => (Math.imul(seed, 31) + letter.charCodeAt(0)) | 0, 0) : id;

export const person: Look = (figure) => {
  const { entity, game } = figure;
  const isMe = entity === game.me;
  const seed = seedOf(entity);
  const skin = pick(SKINS, hash(seed, 1));
  const hatTint = pick(CLOTHES, hash(seed, 2));
  const ownHat = pick(HATS, hash(seed, 3));
  const tinted = (sprite: Sprite, tint: number): Sprite => Object.assign(sprite, { tint });

  const shadow = figure.add("marks", SHADOW);
  const ring = figure.add("marks", RING);
  const body = figure.part("upright").addChild(new Container());
  const feet = [figure.add(body, BOOT), figure.add(body, BOOT)];
  const torso = tinted(figure.add(body, TORSO), pick(CLOTHES, hash(seed, 4)));
  const head = body.addChild(new Container());
  tinted(figure.add(head, HEAD), skin);
  const face = figure.add(head, FACES.awake);
  const hat = figure.add(head, ownHat);
  const tool = figure.add(body, HAND);
  const hands = [tinted(figure.add(body, HAND), skin), tinted(figure.add(body, HAND), skin)] as const;
  const label = figure.addLabel(isMe ? "#ffe07a" : "#ffffff");
  const showHealth = figure.addHealthBar(0.9, 0.35);
  const heightNow = hopHeight(figure);
  let facing = facingOf(figure);
  figure.height = 0.7;

  return (frame) => {
    const time = frame.time + entity.id;
    const { name = "", hand, wetness = 0, occupying, inventory = "" } = entity.fields;
    const lift = heightNow(frame);
    const posture = postureOf(entity, time, entity.hasTag("walking"), lift > 0.15);
    const { hips, lying = false, immersed = false } = posture;
    facing = easeAngle(facing, posture.frontal ? Math.PI / 2 : facingOf(figure), 16, frame.seconds);
    const [aheadX, aheadZ] = [Math.cos(facing), Math.sin(facing)];
    const pair = (limbs: readonly Sprite[], [left, right, apart, height]: number[], base: number): void => {
      for (const [index, limb] of limbs.entries()) {
        const ahead = (index ? right : left) ?? 0;
        const side = (index ? 1 : -1) * (apart ?? 0) * (1 - 0.35 * Math.abs(aheadX));
        limb.position.set(aheadX * ahead + side, aheadZ * ahead * FORESHORTENING - base - (height ?? 0));
      }
    };

    // A sleeper turns about its middle, to lie along the bed with its head at the back.
    body.pivot.y = lying ? -0.6 : 0;
    body.rotation = lying ? figure.pose.rotation - Math.PI / 2 : (posture.lean ?? 0) * aheadX;
    body.y = -lift;
    body.scale.y = entity.hasTag("hopping") && lift < 0.15 ? 0.85 : 1;
    body.alpha = entity.hasTag("disconnected") ? 0.45 : 1;
    pair(feet, posture.feet, 0);
    pair(hands, posture.hands, hips);
    torso.y = -hips - 0.24;
    head.position.set(aheadX * 0.03, -hips - 0.78);
    for (const part of [torso, shadow, ...feet]) part.visible = !immersed;

    const turnedAway = aheadZ < -0.75;
    face.texture = (turnedAway ? HAIR : FACES[posture.face ?? "awake"]).texture;
    face.position.set(turnedAway ? 0 : aheadX * 0.12, 0.03);
    const bathing = occupying === "pool";
    const pirate = !bathing && inventory.includes("pirate_hat:");
    hat.texture = (bathing ? TOWEL : pirate ? itemArt("pirate_hat") : ownHat).texture;
    hat.y = pirate ? -0.36 : 0;
    hat.tint = bathing || pirate ? 0xffffff : hatTint;

    tool.visible = !!hand && !occupying && !immersed && !lying;
    if (hand && tool.visible) {
      const rowing = entity.hasTag("rowing");
      tool.texture = itemArt(hand).texture;
      tool.anchor.set(0.28, 0.72);
      tool.position.copyFrom(hands[aheadX < 0 ? 0 : 1]);
      tool.scale.set(rowing ? 1.7 : 1);
      tool.rotation = rowing ? facing + Math.PI / 4 + Math.sin(time * 14) * 0.6 : aheadX < 0 ? -1.2 : -0.35;
    }

    ring.visible = immersed || (isMe && !occupying);
    ring.scale.set(0.55 + (immersed ? Math.sin(time * 2) * 0.05 : 0), 0.34);
    shadow.scale.set(1 - lift * 0.3);
    label(name, lift + (lying ? 0.7 : hips + 1.3));
    showHealth();
    if (immersed && !bathing) figure.shed(RIPPLE, 2, frame);
    if (immersed && entity.hasTag("drowning")) figure.shed(SPRAY, 14, frame);
    if (lying && occupying) figure.shed(SNORING, 0.8, frame, 0, -0.6);
    if (wetness > 5 && !immersed) figure.shed(DRIP, 1 + wetness / 25, frame, 0, -0.5);
  };
};

export const otter: Look = (figure) => {
  const { entity } = figure;
  const shadow = figure.add("marks", SHADOW, 0, 0.15);
  const body = figure.add("upright", OTTER);
  const heightNow = hopHeight(figure);
  let facing = figure.pose.rotation;
  return (frame) => {
    const swimming = entity.hasTag("swimming");
    facing = easeAngle(facing, figure.pose.rotation, 10, frame.seconds);
    body.rotation = facing + Math.sin(frame.time * (entity.hasTag("walking") ? 12 : 1.5)) * 0.1;
    body.y = -heightNow(frame);
    body.tint = swimming ? 0xa8d8e8 : 0xffffff;
    shadow.visible = !swimming;
    if (swimming) figure.shed(RIPPLE, 2, frame);
  };
};
