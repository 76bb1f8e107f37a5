import { Sprite } from "pixi.js";
import type { Entity } from "../../entity.ts";
import { plain } from "../helpers.ts";
import type { Animate, Figure } from "./figure.ts";
import { gateLook } from "./gate-look.ts";
import type { LayerName } from "./layers.ts";
import { boxOf } from "./outline.ts";

const INK = "#38261f";
const EDGE_U = 0.07;

/** Decks lie under what stands on them, and characters over both. */
export function layerOf(entity: Entity): LayerName {
  if (entity.hasTag("walkableplatform") || entity.hasTag("boat")) return "hull";
  if (entity.hasTag("DECOR")) return "ground";
  return entity.hasTag("character") ? "upright" : "deck";
}

/** A hue for each prefab, by which one kind can be told from another. */
function colourOf({ prefab }: Entity, lightness: number): string {
  const hue = [...prefab].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 359, 7);
  return `hsl(${hue} 50% ${lightness}%)`;
}

/**
 * The look of a prefab that has none: its shape or circle at its true size, with its name, facing and health. A gate is
 * marked with where it leads, and any other zone is not drawn.
 */
export function defaultLook(figure: Figure): Animate {
  const { entity, game } = figure;
  if (entity.hasTag("keelson:gate")) return gateLook(figure);
  if (entity.hasTag("keelson:zone")) return () => {};
  const layer = layerOf(entity);
  const { outline } = entity;
  const [, , width, height] = boxOf(entity);
  const texture = figure.paintShape(EDGE_U, (context, path) => {
    Object.assign(context, { strokeStyle: INK, lineWidth: EDGE_U });
    context.fillStyle = entity === game.me ? "#ffc947" : colourOf(entity, layer === "hull" ? 76 : 58);
    context.fill(path);
    context.stroke(path);
    if (!outline) context.stroke(new Path2D(`M${width / 2} 0 h${-Math.min(0.6, width / 3)}`));
  });
  const sprite = figure.body(layer).addChild(new Sprite(texture));

  // A marker such as a berth lies under what it puts out, whose name matters more.
  const isMarker = layer === "ground";
  const label = figure.addLabel(entity === game.me ? "#ffe07a" : "#ffffff");
  const reach = outline ? Math.min(width, height) / 2 : width / 2;
  const showHealth = figure.addHealthBar(Math.min(3.5, 2 * reach), reach + 0.2);
  return () => {
    // A shape that can be walked through, such as an open door, must not look like a wall.
    const isFaint = isMarker || (!!outline && layer === "deck" && !entity.hasTag("solid"));
    sprite.alpha = isFaint ? 0.25 : entity.hasTag("disconnected") || entity.hasTag("salvage") ? 0.5 : 1;
    label(isMarker ? "" : (entity.fields.name ?? plain(entity.prefab)), reach);
    showHealth();
  };
}
