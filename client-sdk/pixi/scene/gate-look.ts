import { Sprite } from "pixi.js";
import type { Animate, Figure } from "./figure.ts";
import { gateSign } from "./gate-sign.ts";

const EDGE_U = 0.16;

/** A gate's area, which glows under whatever crosses it, with the name of the world that it leads to. */
export function gateLook(figure: Figure): Animate {
  const { entity } = figure;
  const texture = figure.paintShape(EDGE_U, (context, path) => {
    Object.assign(context, { fillStyle: "#b48cff66", strokeStyle: "#f1e8ff", lineWidth: EDGE_U });
    context.setLineDash([0.6, 0.5]);
    context.fill(path);
    context.stroke(path);
  });
  const sprite = figure.body(entity.platform ? "deck" : "ground").addChild(new Sprite(texture));
  const label = figure.addLabel("#f1e8ff");
  return ({ time }) => {
    label(gateSign(entity), 0);
    sprite.alpha = 0.85 + 0.15 * Math.sin(time * 2);
  };
}
