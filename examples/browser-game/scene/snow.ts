import type { Scene } from "keelson/pixi";
import { Container, Sprite } from "pixi.js";
import { DROP } from "../art/effects.ts";
import { climateOf } from "../climates.ts";
import { hash } from "../maths.ts";

const FLAKES = 90;

/** The value that is within `half` of `middle`, and a whole number of spans from `value`. */
const wrap = (value: number, middle: number, half: number): number =>
  value - 2 * half * Math.round((value - middle) / (2 * half));

/** Snow, in a climate that has it. The same flakes wrap round the screen, and stay put in the world as the camera moves. */
export function letItSnow(scene: Scene): void {
  const { game, camera } = scene;
  const sky = scene.layers.air.addChild(new Container());
  const flakes = Array.from({ length: FLAKES }, (_, n) =>
    sky.addChild(new Sprite({ texture: DROP.texture, scale: 0.08 + hash(n) * 0.12, alpha: 0.8 })),
  );
  let isScattered = false;
  scene.onFrame(({ time, seconds }) => {
    sky.visible = climateOf(game.world).snows;
    if (sky.visible) {
      const { x, z, halfWidth, halfHeight } = camera;
      for (const [n, flake] of flakes.entries()) {
        if (!isScattered) flake.position.set(hash(n, 1) * 2 * halfWidth, hash(n, 2) * 2 * halfHeight);
        flake.x = wrap(flake.x + (Math.sin(time + n) * 0.5 - 0.6) * seconds, x, halfWidth);
        flake.y = wrap(flake.y + (1 + hash(n)) * seconds, z, halfHeight);
      }
    }
    isScattered = sky.visible;
  });
}
