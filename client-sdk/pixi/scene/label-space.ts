import type { Point } from "../../../shared/geometry.ts";

const LINE_PX = 13;

/** Shares out the screen among names, so that a crowd's do not bury each other. First come, first served. */
export class LabelSpace {
  readonly #scale: number;
  readonly #taken: (Point & { width: number })[] = [];

  /** `scale` is CSS pixels for each u. */
  constructor(scale: number) {
    this.#scale = scale;
  }

  /** Says whether there was room. */
  claim(x: number, z: number, width: number): boolean {
    const height = LINE_PX / this.#scale;
    const free = this.#taken.every(
      (other) => Math.abs(other.z - z) > height || Math.abs(other.x - x) > (other.width + width) / 2,
    );
    if (free) this.#taken.push({ x, z, width });
    return free;
  }
}
