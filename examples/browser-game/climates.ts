// What each sea of the demo looks like. The server knows nothing of it.
import type { TerrainKind } from "keelson/client";
import { FIR, icebergArt, ON_SHINGLE, ON_SNOW } from "./art/frost.ts";
import { ON_GRASS, ON_SAND, PALM_CROWN, PALM_TRUNK, stackArt } from "./art/nature.ts";
import type { Art } from "./art/pen.ts";
import type { Palette } from "./scene/sea-shader.ts";
import { isFrostSound } from "./worlds.ts";

export interface Climate {
  palette: Palette;
  chart: Record<TerrainKind, string>;
  /** What is strewn inland, and along the shore. */
  inland: [Art, ...Art[]];
  shore: [Art, ...Art[]];
  /** A crown sways on its trunk. */
  tree: { trunk: Art; crown?: Art; share: number };
  rock(radius: number): Art;
  snows: boolean;
  /** The light in a gate, which is that of the other climate. */
  gateLight: string;
}

const WARM: Climate = {
  palette: {
    depths: [0x5cd6cc, 0x26a8c7, 0x1a78b0, 0x124d8a],
    shoal: [0xbdedcc, 0xccf0c7],
    shore: [0xd9ba82, 0xf2d99e, 0xfae8b5],
    inland: [0x61a14f, 0x78ba59, 0x8fc961],
    ice: false,
  },
  chart: { land: "#a6d070", shallow: "#62d2cc", basic: "#2aa5c4", deep: "#1a78b0", very_deep: "#14528c" },
  inland: ON_GRASS,
  shore: ON_SAND,
  tree: { trunk: PALM_TRUNK, crown: PALM_CROWN, share: 0.36 },
  rock: stackArt,
  snows: false,
  gateLight: "#e4f4ff",
};

const FROST: Climate = {
  palette: {
    depths: [0x5a93a8, 0x3d6d8c, 0x2c5075, 0x1e365a],
    shoal: [0x9cc6d2, 0xc4e2ea],
    shore: [0x5f6b79, 0x8793a1, 0x9ca8b4],
    inland: [0xbcd0e6, 0xe2ecf6, 0xf0f6fb],
    ice: true,
  },
  chart: { land: "#eef5fb", shallow: "#6fa5b8", basic: "#477896", deep: "#31567b", very_deep: "#213a5e" },
  inland: ON_SNOW,
  shore: ON_SHINGLE,
  tree: { trunk: FIR, share: 0.6 },
  rock: icebergArt,
  snows: true,
  gateLight: "#5ff0d8",
};

export const climateOf = (world: string): Climate => (isFrostSound(world) ? FROST : WARM);
