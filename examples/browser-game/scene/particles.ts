import type { Point } from "keelson/client";
import type { Scene } from "keelson/pixi";
import { Sprite } from "pixi.js";
import { CHIP, DROP, PUFF, RING } from "../art/effects.ts";
import type { Art } from "../art/pen.ts";
import { between, TAU } from "../maths.ts";

/** Beyond this, new ones are left out. */
const MAX_PARTICLES = 400;

export interface Recipe {
  art: Art;
  seconds: number;
  /** The scale at the start and at the end. */
  size: [number, number];
  layer?: "surface" | "air";
  tint?: number;
  alpha?: number;
  /** The greatest speed in a random direction. */
  scatter?: number;
  rise?: number;
  gravity?: number;
}

export const RIPPLE: Recipe = { art: RING, seconds: 1.1, size: [0.3, 1.3], layer: "surface", alpha: 0.8 };
export const FOAM: Recipe = {
  art: DROP,
  seconds: 2,
  size: [0.28, 0.08],
  layer: "surface",
  alpha: 0.8,
  scatter: 0.4,
};
export const SPRAY: Recipe = {
  art: DROP,
  seconds: 0.6,
  size: [0.24, 0.1],
  tint: 0xdff8ff,
  scatter: 1.5,
  rise: 4,
  gravity: 12,
};
export const SMOKE: Recipe = {
  art: PUFF,
  seconds: 1.8,
  size: [0.6, 2],
  tint: 0x38343a,
  alpha: 0.5,
  scatter: 0.3,
  rise: 1.5,
};
export const STEAM: Recipe = {
  art: PUFF,
  seconds: 2,
  size: [0.5, 1.4],
  alpha: 0.45,
  scatter: 0.15,
  rise: 0.6,
};
export const DUST: Recipe = { art: PUFF, seconds: 0.45, size: [0.3, 0.7], alpha: 0.7, scatter: 1.6 };
export const SPLINTER: Recipe = {
  art: CHIP,
  seconds: 0.7,
  size: [0.45, 0.3],
  scatter: 3,
  rise: 4,
  gravity: 11,
};

interface Particle {
  sprite: Sprite;
  recipe: Recipe;
  age: number;
  vx: number;
  vy: number;
}

/** Short-lived sprites: splashes, smoke and the like. */
export class Particles {
  readonly #layers: Scene["layers"];
  readonly #live = new Set<Particle>();
  readonly #spare: Sprite[] = [];

  constructor(layers: Scene["layers"]) {
    this.#layers = layers;
  }

  emit(recipe: Recipe, at: Point, count = 1): void {
    const { art, layer = "air", tint = 0xffffff, scatter = 0, rise = 0 } = recipe;
    for (let n = 0; n < count && this.#live.size < MAX_PARTICLES; n++) {
      const sprite = this.#spare.pop() ?? new Sprite({ anchor: 0.5 });
      const [angle, speed] = [between(0, TAU), between(0.3, 1) * scatter];
      Object.assign(sprite, {
        texture: art.texture,
        tint,
        x: at.x,
        y: at.z,
        rotation: art === CHIP ? angle : 0,
      });
      this.#layers[layer].addChild(sprite);
      this.#live.add({
        sprite,
        recipe,
        age: 0,
        vx: Math.cos(angle) * speed,
        vy: Math.sin(angle) * speed - rise,
      });
    }
  }

  update(seconds: number): void {
    for (const particle of this.#live) {
      const { sprite, recipe } = particle;
      const share = particle.age / recipe.seconds;
      if (share >= 1) {
        this.#retire(particle);
        continue;
      }
      particle.age += seconds;
      particle.vy += (recipe.gravity ?? 0) * seconds;
      sprite.position.set(sprite.x + particle.vx * seconds, sprite.y + particle.vy * seconds);
      sprite.scale.set(recipe.size[0] + (recipe.size[1] - recipe.size[0]) * share);
      sprite.alpha = (recipe.alpha ?? 1) * (1 - share * share);
    }
  }

  clear(): void {
    for (const particle of this.#live) this.#retire(particle);
  }

  #retire(particle: Particle): void {
    this.#live.delete(particle);
    particle.sprite.removeFromParent();
    this.#spare.push(particle.sprite);
  }
}
