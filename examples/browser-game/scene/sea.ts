import { type Terrain, TILE_U } from "keelson/client";
import type { Camera } from "keelson/pixi";
import { Geometry, Mesh, Shader, UniformGroup } from "pixi.js";
import { fragment, type Palette, VERTEX } from "./sea-shader.ts";
import { BORDER_TILES, mapTexture, noiseTexture } from "./sea-textures.ts";

/** Water and land, as one shader over the whole screen. A frame costs the same on a map of any size. */
export class Sea {
  readonly mesh: Mesh<Geometry, Shader>;
  readonly #shader: Shader;
  readonly #values = new UniformGroup({
    uView: { type: "vec4<f32>", value: [0, 0, 1, 1] },
    uGrid: { type: "vec4<f32>", value: [0, 0, 1, 1] },
    uBounds: { type: "vec4<f32>", value: [0, 0, 0, 0] },
    uTile: { type: "f32", value: TILE_U },
    uTime: { type: "f32", value: 0 },
    uPixel: { type: "f32", value: 0 },
  });

  constructor(terrain: Terrain, palette: Palette) {
    const map = mapTexture(terrain);
    const { origin, bounds } = terrain.data;
    const border = BORDER_TILES * TILE_U;
    this.#values.uniforms.uGrid = [origin.x - border, origin.z - border, map.width, map.height];
    this.#values.uniforms.uBounds = [bounds.minX, bounds.minZ, bounds.maxX, bounds.maxZ];
    this.#shader = Shader.from({
      gl: { vertex: VERTEX, fragment: fragment(palette) },
      resources: { values: this.#values, uMap: map, uNoise: noiseTexture() },
    });
    const geometry = new Geometry({ attributes: { aPosition: [-1, -1, 3, -1, -1, 3] } });
    this.mesh = new Mesh({ geometry, shader: this.#shader, blendMode: "none" });
  }

  update(camera: Camera, time: number): void {
    const { uniforms } = this.#values;
    uniforms.uView = [camera.x, camera.z, camera.halfWidth, camera.halfHeight];
    uniforms.uPixel = 1 / camera.scale;
    uniforms.uTime = time;
  }

  destroy(): void {
    const { geometry } = this.mesh;
    const { uMap, uNoise } = this.#shader.resources;
    for (const part of [this.mesh, geometry, this.#shader, uMap, uNoise]) part.destroy();
  }
}
