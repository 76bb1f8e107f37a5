import type { Game, Terrain } from "keelson/client";
import { createScene, type Scene } from "keelson/pixi";
import { climateOf } from "../climates.ts";
import { dress } from "../looks/index.ts";
import { showCues } from "./cues.ts";
import { equip } from "./figure.ts";
import { Particles } from "./particles.ts";
import { Scenery } from "./scenery.ts";
import { Sea } from "./sea.ts";
import { letItSnow } from "./snow.ts";

/** The library's scene, with this game's own ground, looks and effects. */
export async function drawWorld(game: Game, canvas: HTMLCanvasElement): Promise<Scene> {
  const sharpness = Number(new URLSearchParams(location.search).get("sharpness"));
  const scene = await createScene(game, {
    canvas,
    ground: "none",
    otherwise: (figure) => dress(equip(figure, particles)),
    resolution: sharpness >= 0.25 && sharpness <= 4 ? sharpness : undefined,
  });
  const { camera, layers } = scene;
  const particles: Particles = new Particles(layers);
  const scenery = new Scenery(game, layers);
  let ground: { terrain: Terrain; sea: Sea } | undefined;
  showCues(scene, particles);
  letItSnow(scene);
  game.on("keelson:world_changed", () => particles.clear());

  scene.onFrame(({ time, seconds }) => {
    // A journey brings another terrain. So may a reconnection, if the world was made again meanwhile.
    if (ground?.terrain !== game.terrain) {
      ground?.sea.destroy();
      scenery.clear();
      ground = { terrain: game.terrain, sea: new Sea(game.terrain, climateOf(game.world).palette) };
      layers.terrain.addChild(ground.sea.mesh);
    }
    ground.sea.update(camera, time);
    scenery.update(camera, time, seconds);
    particles.update(seconds);
  });
  return scene;
}
