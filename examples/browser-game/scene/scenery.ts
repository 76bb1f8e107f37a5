import { type Game, type Point, TILE_U } from "keelson/client";
import type { Camera, Scene } from "keelson/pixi";
import { Container, Sprite } from "pixi.js";
import { climateOf } from "../climates.ts";
import { distance, ease, hash, pick } from "../maths.ts";
import { hasSea } from "./sea-textures.ts";

const MARGIN_U = 6;
const TREE_CLEARANCE_U = 4.4;

interface Plot extends Point {
  litter: Container;
  tree?: Container;
  crown?: Sprite | undefined;
}

/** Flowers, stones and trees on the land in view. The server knows nothing of them, so they stop nobody. */
export class Scenery {
  readonly #game: Game;
  readonly #layers: Scene["layers"];
  readonly #plots = new Map<number, Plot>();

  constructor(game: Game, layers: Scene["layers"]) {
    this.#game = game;
    this.#layers = layers;
  }

  update(camera: Camera, time: number, seconds: number): void {
    const { terrain } = this.#game;
    const { origin, columns } = terrain.data;
    const tile = (u: number): number => Math.floor(u / TILE_U);
    const [across, down] = [camera.halfWidth + MARGIN_U, camera.halfHeight + MARGIN_U];
    const [x, z] = [camera.x - origin.x, camera.z - origin.z];
    for (let row = tile(z - down); row <= tile(z + down); row++) {
      for (let column = tile(x - across); column <= tile(x + across); column++) {
        const key = row * columns + column;
        if (terrain.tile(column, row) === "land" && !this.#plots.has(key))
          this.#plots.set(key, this.#plant(column, row));
      }
    }

    const me = this.#game.me.position;
    for (const [key, plot] of this.#plots) {
      if (!camera.sees(plot, MARGIN_U + 2 * TILE_U)) this.#uproot(key, plot);
      else if (plot.tree) {
        const { tree, crown } = plot;
        if (crown) crown.rotation = key + Math.sin(time * 0.9 + key) * 0.06;
        tree.alpha = ease(
          tree.alpha,
          distance(me, { x: tree.x, z: tree.y - 1.8 }) < 2.4 ? 0.4 : 1,
          8,
          seconds,
        );
      }
    }
  }

  clear(): void {
    for (const [key, plot] of this.#plots) this.#uproot(key, plot);
  }

  #uproot(key: number, { litter, tree }: Plot): void {
    litter.destroy({ children: true });
    tree?.destroy({ children: true });
    this.#plots.delete(key);
  }

  #plant(column: number, row: number): Plot {
    const { terrain, entities, world } = this.#game;
    const climate = climateOf(world);
    const dry = !hasSea(terrain);
    const chance = (n: number): number => hash(column, row, n);
    const spot = (n: number): Point => ({
      x: terrain.data.origin.x + (column + 0.18 + chance(n) * 0.64) * TILE_U,
      z: terrain.data.origin.z + (row + 0.18 + chance(n + 10) * 0.64) * TILE_U,
    });
    const isInland = ({ x, z }: Point, by: number): boolean =>
      dry || [-by, by].every((dx) => [-by, by].every((dz) => terrain.isLand({ x: x + dx, z: z + dz })));

    // At the very bottom of its layer, so that it never covers a quay.
    const plot: Plot = { ...spot(0), litter: this.#layers.ground.addChildAt(new Container(), 0) };
    for (let n = 1; n <= 3; n++) {
      const at = spot(n);
      const kinds = isInland(at, 3.2) ? climate.inland : isInland(at, 1.6) ? undefined : climate.shore;
      if (kinds)
        plot.litter.addChild(new Sprite({ texture: pick(kinds, chance(n + 20)).texture, x: at.x, y: at.z }));
    }

    if (chance(30) > climate.tree.share || dry || !isInland(plot, 2.2)) return plot;
    const canopy = { x: plot.x, z: plot.z - 1.5 };
    for (const entity of entities.values()) {
      const clear = distance(entity.position, canopy) > entity.radius + TREE_CLEARANCE_U;
      if (!clear && !entity.hasTag("character")) return plot;
    }
    const tree = new Container({ x: plot.x, y: plot.z, zIndex: plot.z, scale: 0.8 + chance(31) * 0.3 });
    const { trunk, crown } = climate.tree;
    tree.addChild(new Sprite(trunk.texture));
    return {
      ...plot,
      tree: this.#layers.upright.addChild(tree),
      crown: crown && tree.addChild(new Sprite({ texture: crown.texture, x: 0.5, y: -2.75 })),
    };
  }
}
