import type { Entity } from "keelson/client";
import type { Scene } from "keelson/pixi";
import { Sprite } from "pixi.js";
import { POINTER } from "../art/effects.ts";
import { bearing, clamp } from "../maths.ts";

/** An arrow above a goal, or at the edge of the screen and pointing the way there. */
export function pointAt(scene: Scene, goalNow: () => Entity | undefined): void {
  const { game, camera } = scene;
  const arrow = scene.layers.signs.addChild(new Sprite(POINTER.texture));
  scene.onFrame(({ time }) => {
    const goal = goalNow();
    arrow.visible = goal !== undefined;
    if (!goal) return;
    const at = game.pose(goal);
    const lift = 0.9 + Math.abs(Math.sin(time * 4)) * 0.45;
    const { x, z, halfWidth, halfHeight } = camera;
    const seen = camera.sees(at);
    const tip = {
      x: clamp(at.x, x - halfWidth + lift, x + halfWidth - lift),
      z: clamp(at.z, z - halfHeight * 0.6, z + halfHeight * 0.6),
    };
    arrow.position.set(seen ? at.x : tip.x, seen ? at.z - lift : tip.z);
    arrow.rotation = seen ? 0 : bearing(tip, at) - Math.PI / 2;
  });
}
