import type { Animate } from "keelson/pixi";
import type { Sprite } from "pixi.js";
import { DROP, FLAME, PUFF } from "../art/effects.ts";
import type { Figure } from "../scene/figure.ts";
import { type Recipe, SMOKE } from "../scene/particles.ts";

const CHARRED = 0x4a4240;
const EMBER: Recipe = {
  art: DROP,
  seconds: 0.9,
  size: [0.14, 0.03],
  tint: 0xffc247,
  scatter: 0.9,
  rise: 2.4,
};

/** Flames on whatever burns, and soot on whatever has. */
export function burning(figure: Figure): Animate {
  const { entity } = figure;
  let flames: Sprite[] = [];
  let glow: Sprite | undefined;
  let charred = false;

  return (frame) => {
    if (charred !== entity.hasTag("burnt")) {
      charred = !charred;
      for (const [layer, part] of figure.parts)
        if (layer !== "labels") part.tint = charred ? CHARRED : 0xffffff;
    }
    if (charred) figure.shed(SMOKE, 0.4, frame);
    if (!entity.hasTag("fire")) {
      for (const sprite of flames) sprite.destroy();
      glow?.destroy();
      [flames, glow] = [[], undefined];
      return;
    }
    if (!glow) {
      glow = Object.assign(figure.add("marks", PUFF), { tint: 0xff8a2b, alpha: 0.55 });
      flames = [-0.35, 0.35, 0].map((x) => figure.add("air", FLAME, x, x ? 0 : 0.15));
    }
    glow.scale.set(3.4 + Math.sin(frame.time * 11) * 0.25);
    for (const [index, flame] of flames.entries()) {
      const beat = frame.time * (9 + index * 2) + entity.id;
      const size = index === 2 ? 1 : 0.65;
      flame.scale.set(size * (1 + Math.cos(beat) * 0.08), size * (1 + Math.sin(beat) * 0.18));
      flame.skew.x = Math.sin(beat * 0.6) * 0.14;
    }
    figure.shed(SMOKE, 4, frame, 0, -1.3);
    figure.shed(EMBER, 6, frame, 0, -0.5);
  };
}
