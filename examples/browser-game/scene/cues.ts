import type { Entity, Point } from "keelson/client";
import type { Scene } from "keelson/pixi";
import { GLINT } from "../art/effects.ts";
import { bearing, between, distance, polar } from "../maths.ts";
import { somewhereOnRim } from "../rims.ts";
import { DUST, type Particles, type Recipe, RIPPLE, SMOKE, SPLINTER, SPRAY, STEAM } from "./particles.ts";

const SPARKLE: Recipe = { art: GLINT, seconds: 0.8, size: [0.7, 0.1], tint: 0xffe07a, scatter: 2, rise: 1 };

/** Shows the one-off events of the world as splashes, splinters and smoke. */
export function showCues({ game, camera }: Scene, particles: Particles): void {
  const burst = (recipe: Recipe, at: Point, count: number): void => {
    // A hidden tab draws no frames, and would show them all at once on its return.
    if (!document.hidden && camera.sees(at, 2)) particles.emit(recipe, at, count);
  };
  const splash = (at: Point, drops: number): void => {
    burst(RIPPLE, at, 1);
    burst(SPRAY, at, drops);
  };
  const on =
    (recipe: Recipe, count: number) =>
    (entity: Entity): void =>
      burst(recipe, game.pose(entity), count);

  game.on("rowed", (_, at) => splash(at, 7));
  game.on("row_failed", on(SPRAY, 18));
  game.on("on_collide", (_, hit) => splash(hit, Math.min(24, Math.round(hit.speed * 6))));
  game.on("hull_debris", ({ prefab }, at) => burst(prefab.includes("ice_") ? SPRAY : SPLINTER, at, 6));
  game.on("boatcollision", on(SPLINTER, 4));
  game.on("hammered", on(SPLINTER, 6));
  game.on("done_embark_movement", on(DUST, 5));
  game.on("ms_enterbathingpool", (_, { dest }) => burst(SPRAY, dest, 10));
  game.on("ms_leavebathingpool", on(SPRAY, 6));
  game.on("salvage_caught", on(SPARKLE, 10));
  game.on("onextinguish", on(STEAM, 6));
  game.on("onburnt", on(SMOKE, 6));
  game.on("perished", on(DUST, 6));
  game.on("tag_added", (entity, tag) => {
    if (tag === "boat_repaired_patch") burst(SPARKLE, game.pose(entity), 6);
  });
  game.on("onsink", (entity) => {
    for (let n = 0; n < Math.min(12, entity.radius * 3); n++) {
      const pose = game.pose(entity);
      const rim = somewhereOnRim(entity, pose);
      splash(polar(pose, bearing(pose, rim), between(0, distance(pose, rim))), 4);
    }
  });
}
