import { bodyInWorld, createWorld, gapTo, type Point, shapeOf, toWorld, worldPose } from "keelson/sim";
import { catalogueOf } from "../../server/tiled/catalogue.ts";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { boundsOf } from "../../server/tiled/wall-pieces.ts";
import { scratch } from "../config/scratch.ts";

/** Loads a map with the real prefabs, and makes its world. */
export function open(map: string | object, files: Record<string, string | object> = {}, rules = {}) {
  const loaded = loadTiledMap(scratch({ "map.tmx": map, ...files }), catalogueOf(rules));
  const world = createWorld({ ...rules, map: loaded.map });
  const walls = [...world.entities.values()].filter(({ prefab }) => prefab === "wall");
  const bodies = walls.map(bodyInWorld);
  const polygons = walls.flatMap((wall) =>
    (shapeOf(wall) ?? []).map((polygon) => polygon.map((corner) => toWorld(worldPose(wall), corner))),
  );
  return {
    loaded,
    warnings: loaded.warnings,
    world,
    walls,
    /** The box round all the walls, as left, top, right and bottom. */
    bounds: Object.values(boundsOf(polygons)).map((side) => Math.round(side * 1e4) / 1e4 + 0),
    /** How far a point is from the nearest wall. Negative inside one. */
    gapAt: (point: Point) => Math.min(...bodies.map((body) => gapTo(body, point))),
    /** Where a player is after each tick of holding a direction. */
    walk(from: Point, x: number, z: number, ticks: number): Point[] {
      const player = world.join("walker");
      player.teleport(from);
      world.move(player, x, z);
      return Array.from({ length: ticks }, () => {
        world.step();
        return { ...player.position };
      });
    },
  };
}
