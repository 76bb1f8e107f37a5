import { Container, Sprite, Texture } from "pixi.js";
import { PAINTED_TAG } from "../../../shared/map-art.ts";
import { type Terrain, type TerrainKind, TILE_U } from "../../../shared/terrain.ts";
import type { Game } from "../../game.ts";
import type { Camera } from "../scene/camera.ts";
import type { Animate, Look } from "../scene/figure.ts";
import type { Cells, Tiles } from "./tiles.ts";
import type { WorldArt } from "./world-art.ts";

const COLOURS: Record<TerrainKind, number> = {
  land: 0x8fc468,
  shallow: 0x62d2cc,
  basic: 0x2aa5c4,
  deep: 0x1a78b0,
  very_deep: 0x14528c,
};

/** Draws the cells that are in view, so a frame costs the same on a map of any size. Beyond the world's edge is nothing. */
export function drawGround(game: Game, layer: Container, camera: Camera, art: WorldArt | undefined): Animate {
  let shown:
    | { terrain: Terrain; tiles: Tiles | undefined; fits: boolean; cells?: string; view?: Container }
    | undefined;
  return ({ time }) => {
    // A reconnection brings the terrain anew, and the world may have been made again meanwhile.
    const { terrain } = game;
    void art?.update();
    const tiles = art?.tiles;
    if (shown?.terrain !== terrain || shown.tiles !== tiles) {
      shown = { terrain, tiles, fits: tiles?.fit(terrain) ?? false, view: shown?.view };
      if (tiles && !shown.fits)
        console.warn(
          "This world was not made from the server's present map, so it is drawn without its tiles",
        );
    }
    const cells: Cells = {
      left: Math.floor((camera.x - camera.halfWidth) / TILE_U),
      top: Math.floor((camera.z - camera.halfHeight) / TILE_U),
      right: Math.ceil((camera.x + camera.halfWidth) / TILE_U),
      bottom: Math.ceil((camera.z + camera.halfHeight) / TILE_U),
    };
    const key = Object.values(cells).join();
    if (key !== shown.cells) {
      shown.view?.destroy({ children: true });
      shown.cells = key;
      shown.view = layer.addChildAt(plainCells(terrain, cells), 0);
      if (shown.fits) tiles?.draw(shown.view, cells);
    }
    if (shown.fits) tiles?.animate(time);
  };
}

/** A look for walls that leaves out those that the map's tiles already show. A deck hides the tiles, so a wall on one is drawn. */
export function unlessPainted(look: Look, art: WorldArt): Look {
  return (figure) => {
    const { entity, game } = figure;
    const isShown = entity.hasTag(PAINTED_TAG) && !entity.platform && art.tiles?.fit(game.terrain);
    return isShown ? undefined : look(figure);
  };
}

function plainCells(terrain: Terrain, { left, top, right, bottom }: Cells): Container {
  const view = new Container();
  const { origin, bounds } = terrain.data;
  // The terrain's grid need not start on a whole cell.
  const [shiftX, shiftZ] = [origin.x % TILE_U, origin.z % TILE_U];
  for (let row = top - 1; row <= bottom; row++) {
    for (let column = left - 1; column <= right; column++) {
      const [cellX, cellZ] = [column * TILE_U + shiftX, row * TILE_U + shiftZ];
      const [x, y] = [Math.max(cellX, bounds.minX), Math.max(cellZ, bounds.minZ)];
      const width = Math.min(cellX + TILE_U, bounds.maxX) - x;
      const height = Math.min(cellZ + TILE_U, bounds.maxZ) - y;
      if (width <= 0 || height <= 0) continue;
      const tint = COLOURS[terrain.kindAt({ x: x + width / 2, z: y + height / 2 })];
      // A faint chequer, without which nothing would seem to move on open water.
      const alpha = (row + column) % 2 === 0 ? 1 : 0.95;
      view.addChild(new Sprite({ texture: Texture.WHITE, x, y, width, height, tint, alpha }));
    }
  }
  return view;
}
