import { LEAKS } from "../art/damage.ts";
import { GLINT } from "../art/effects.ts";
import { CAGE, CAGE_FLOOR, CRATE_LID, poolArt, quayArt } from "../art/fittings.ts";
import { itemArt } from "../art/items.ts";
import type { Art } from "../art/pen.ts";
import { SHADOW } from "../art/people.ts";
import { climateOf } from "../climates.ts";
import { between, distance, polar } from "../maths.ts";
import type { Figure, Look } from "../scene/figure.ts";
import { type Recipe, RIPPLE, SPRAY, STEAM } from "../scene/particles.ts";
import { lookUp } from "../tables.ts";

const GLINTING: Recipe = { art: GLINT, seconds: 0.9, size: [0.9, 0.1], tint: 0xfff2b0 };
const MAX_MOORING_U = 6;

/** Sizes come from maps in any number, and each size of a drawing is a texture. */
const roughly = (radius: number): number => Math.max(0.25, Math.round(radius * 8) / 8);

export const furniture =
  (art: Art): Look =>
  (figure) => {
    const sprite = figure.add("deck", art);
    return () => {
      sprite.rotation = figure.pose.rotation;
    };
  };

export const bumper =
  (art: Art): Look =>
  (figure) => {
    const turn = furniture(art)(figure);
    const showHealth = figure.addHealthBar(0.9, 0.5);
    return (frame) => {
      turn?.(frame);
      showHealth();
    };
  };

export const pool: Look = (figure) => {
  const { radius } = figure.entity;
  figure.add("deck", poolArt(roughly(radius)));
  return (frame) =>
    figure.shed(STEAM, radius * 2, frame, between(-0.6, 0.6) * radius, between(-0.6, 0.6) * radius);
};

export const seaStack: Look = (figure) => {
  const { radius } = figure.entity;
  const surf: Recipe = { ...RIPPLE, seconds: 2.5, size: [radius, radius + 1.2], alpha: 0.4 };
  figure.add("upright", climateOf(figure.game.world).rock(roughly(radius)));
  return (frame) => figure.shed(surf, 0.5, frame);
};

export const cage: Look = (figure) => {
  figure.add("upright", CAGE_FLOOR);
  const inmate = figure.add("upright", itemArt("bird"));
  figure.add("upright", CAGE);
  figure.height = 0.7;
  return ({ time }) => {
    const { caged } = figure.entity.fields;
    inmate.visible = !!caged;
    if (caged) inmate.texture = itemArt(caged).texture;
    inmate.y = -0.45 - Math.max(0, Math.sin(time * 4)) * 0.08;
  };
};

export const leak: Look = (figure) => {
  const sprite = figure.add("deck", LEAKS.small_leak);
  return (frame) => {
    const state = figure.entity.fields.leak ?? "small_leak";
    sprite.texture = (lookUp(LEAKS, state) ?? LEAKS.repaired).texture;
    sprite.rotation = figure.pose.rotation;
    if (state === "small_leak") figure.shed({ ...SPRAY, rise: 3.2, scatter: 0.7 }, 16, frame);
    if (state === "med_leak") figure.shed({ ...SPRAY, rise: 5, seconds: 0.8, size: [0.34, 0.14] }, 40, frame);
  };
};

/** It lies on a deck or the ground, floats, or glints on the bottom. */
export const item: Look = (figure) => {
  const { entity } = figure;
  const shadow = figure.add("marks", SHADOW, 0, 0.25);
  const sprite = figure.add("marks", itemArt(entity.prefab));
  let layer: "marks" | "surface" | "seabed" = "marks";
  return (frame) => {
    const [sunk, afloat] = [entity.hasTag("salvage"), entity.hasTag("floating")];
    const wanted = sunk ? "seabed" : afloat ? "surface" : "marks";
    if (wanted !== layer) figure.part(wanted).addChild(sprite);
    layer = wanted;
    const sway = sunk || afloat ? Math.sin(frame.time * 1.8 + entity.id) : 0;
    shadow.visible = layer === "marks";
    sprite.rotation = sway * 0.12;
    sprite.y = sway * 0.05 - 0.08;
    sprite.scale.set(Math.max(1, entity.radius * 2.6));
    sprite.tint = sunk ? 0xd0f0ff : 0xffffff;
    sprite.alpha = sunk ? 0.5 : 1;
    if (afloat) figure.shed({ ...RIPPLE, size: [0.4, 0.9], alpha: 0.5 }, 0.7, frame);
    // Glints are drawn over any hull, so that a winch can be brought above the spot.
    if (sunk) figure.shed(GLINTING, 2.5, frame, between(-0.6, 0.6), between(-0.6, 0.6));
  };
};

/** A quay where a boat is moored by a straight shore, and a crate where supplies are put out. */
export const berth: Look = (figure) => {
  const { entity, game, pose } = figure;
  if (!game.terrain.isLand(pose)) {
    addQuay(figure);
    return undefined;
  }
  const crate = figure.add("ground", CRATE_LID);
  crate.visible = false;
  let checkAt = 0;
  return ({ time }) => {
    // Only the thing itself says whether it is an item, and it may be out of stock for the moment.
    if (crate.visible || time < checkAt) return;
    checkAt = time + 2;
    crate.visible = [...game.entities.values()].some(
      (each) =>
        each.prefab === entity.fields.supplies && each.hasTag("item") && distance(each.position, pose) < 1,
    );
  };
};

function addQuay(figure: Figure): void {
  const { game, pose } = figure;
  for (let reach = 0.1; reach < MAX_MOORING_U; reach += 0.1) {
    for (const angle of [0, Math.PI / 2, Math.PI, -Math.PI / 2]) {
      const shore = polar(pose, angle, reach);
      if (!game.terrain.isLand(shore)) continue;
      const fits = (half: number): boolean =>
        [-half, half].every((along) => game.terrain.isLand(polar(shore, angle + Math.PI / 2, along)));
      const half = [4, 3, 2, 1].find((each) => each <= reach && fits(each));
      if (half)
        figure.add("ground", quayArt(half), shore.x - pose.x, shore.z - pose.z).rotation = angle + Math.PI;
      return;
    }
  }
}
