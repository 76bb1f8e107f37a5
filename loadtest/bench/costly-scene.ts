import {
  definePlugin,
  encodeTiles,
  setShape,
  type WorldMap,
  type WorldOptions,
} from "../../server/sim/index.ts";
import { toWorld } from "../../shared/frames.ts";
import { type Point, type Pose, rotate } from "../../shared/geometry.ts";
import { TILE_U } from "../../shared/terrain.ts";
import { faultyPlugin } from "./faulty-plugin.ts";
import { AWKWARD_RAFT, squareAt } from "./hull-shapes.ts";

// The world of the costly player: the most awkward raft, laden, with its bow against a long, straight shore.

/** Nearly straight at the shore, so that under sail the raft creeps along it. */
const HEADING = Math.PI - 0.2;

const SHAPE = AWKWARD_RAFT.map(squareAt);
const BOW_U = Math.max(...SHAPE.flat().map((corner) => -rotate(corner, HEADING).x));

export const RAFT: Pose = { x: BOW_U + 0.01, z: 0, rotation: HEADING };

/** Points on the raft. The builder reaches the four planks beside its own, and nothing else stands on those. */
export const BUILDER: Point = { x: 1, z: 1 };
const WHEEL: Point = { x: -3, z: -3 };
export const HELM: Point = { x: -3, z: -1.8 };
export const MAST: Point = { x: 5, z: 5 };

/** Each edit of the raft checks again whether all this cargo is aboard. */
const CARGO = 200;

const SHORE_TILES = 1024;

const map: WorldMap = {
  terrain: {
    bounds: { minX: -4096, minZ: -4096, maxX: 4096, maxZ: 4096 },
    origin: { x: -10 * TILE_U, z: (-SHORE_TILES * TILE_U) / 2 },
    columns: 10,
    rows: SHORE_TILES,
    tiles: encodeTiles(10, SHORE_TILES, () => "land"),
    outside: "basic",
  },
  spawnPoints: [{ x: -10, z: 0 }],
  objects: [
    { prefab: "plank_raft", ...RAFT },
    { prefab: "steering_wheel", ...toWorld(RAFT, WHEEL) },
    ...AWKWARD_RAFT.slice(-CARGO).map((plank) => ({ prefab: "boards", ...toWorld(RAFT, plank) })),
  ],
};

/** Starting with the raft built only saves the minutes that a player would take to build the raft. */
const shipyard = definePlugin({
  name: "shipyard",
  on: {
    spawned(entity) {
      if (entity.prefab === "plank_raft") setShape(entity, SHAPE);
    },
  },
});

export const COSTLY_SCENE = {
  map,
  plugins: [shipyard, faultyPlugin],
  tuning: { player: { kit: { hammer: 1, plank_kit: 8 } } },
} satisfies WorldOptions;
