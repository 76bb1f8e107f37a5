import type { Entity, Point } from "keelson/client";
import type { Scene } from "keelson/pixi";
import { Container, Sprite } from "pixi.js";
import { POINTER } from "../art/effects.ts";
import { GATE_BADGE, GATE_TIP } from "../art/gate.ts";
import { bearing, clamp, polar } from "../maths.ts";

const BADGE_PX = 26;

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

/** A buoy at the edge of the screen, which shows the way to a gate that is off it. */
export function pointToGate(scene: Scene, gateNow: () => Point | undefined): void {
  const { camera } = scene;
  const badge = scene.layers.signs.addChild(new Container());
  const tip = badge.addChild(new Sprite(GATE_TIP.texture));
  badge.addChild(new Sprite(GATE_BADGE.texture));
  scene.onFrame(({ scale }) => {
    const gate = gateNow();
    badge.visible = gate !== undefined && !camera.sees(gate);
    if (!gate || !badge.visible) return;
    const size = BADGE_PX / scale;
    const heading = bearing(camera, gate);
    // The cards and the prompts take the top and the bottom of the screen.
    const reach = Math.min(
      (camera.halfWidth - 1.6 * size) / Math.abs(Math.cos(heading)),
      (camera.halfHeight * 0.6) / Math.abs(Math.sin(heading)),
    );
    const { x, z } = polar(camera, heading, reach);
    badge.position.set(x, z);
    badge.scale.set(size);
    tip.rotation = heading;
  });
}
