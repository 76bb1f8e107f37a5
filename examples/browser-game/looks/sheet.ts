import type { LayerName } from "keelson/pixi";
import { MeshPlane } from "pixi.js";
import type { Art } from "../art/pen.ts";
import type { Figure } from "../scene/figure.ts";

/** A drawing on a grid that can be bent, for sails and wakes. */
export interface Sheet {
  mesh: MeshPlane;
  /** Moves every point of the grid. `across` runs from -1 to 1, and `row` counts from the top. */
  bend(place: (across: number, row: number) => { x: number; z: number }): void;
}

export function addSheet(figure: Figure, layer: LayerName, art: Art, columns: number, rows: number): Sheet {
  const mesh = new MeshPlane({ texture: art.texture, verticesX: columns, verticesY: rows });
  const { geometry } = mesh;
  mesh.autoResize = false;
  figure.part(layer).addChild(mesh);
  figure.onDestroy(() => geometry.destroy());
  return {
    mesh,
    bend(place) {
      const { positions } = geometry;
      for (let point = 0; point < columns * rows; point++) {
        const { x, z } = place((2 * (point % columns)) / (columns - 1) - 1, Math.floor(point / columns));
        positions[2 * point] = x;
        positions[2 * point + 1] = z;
      }
      geometry.getBuffer("aPosition").update();
    },
  };
}
