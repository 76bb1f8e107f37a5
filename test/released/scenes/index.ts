// A scene's name seeds it, and its fixture holds its outcome. So add a scene rather than change or rename one.
import type { Scene, Scenes } from "../stage.ts";
import { BOATS } from "./boats.ts";
import { FITTINGS } from "./fittings.ts";
import { HOPS } from "./hops.ts";
import { PLACES } from "./places.ts";
import { PLATFORMS } from "./platforms.ts";
import { RANDOM_PLAY } from "./random-play.ts";
import { WALKING } from "./walking.ts";

export const SCENES: Scenes = {
  ...WALKING,
  ...HOPS,
  ...PLATFORMS,
  ...BOATS,
  ...FITTINGS,
  ...PLACES,
  ...RANDOM_PLAY,
};

export function sceneNamed(name: string): Scene {
  const scene = SCENES[name];
  if (!scene) throw new Error(`There is no scene "${name}". There are: ${Object.keys(SCENES).join(", ")}`);
  return scene;
}
