import type { Point } from "../../../shared/geometry.ts";

/** A box by its middle and its size, in u. */
export interface Box extends Point {
  width: number;
  height: number;
}

const overlap = (a: Box, b: Box): boolean =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.z - b.z) < (a.height + b.height) / 2;

/** Shares out the screen among names, so that they bury neither each other nor a face. First come, first served. */
export class LabelSpace {
  readonly #taken: { box: Box; owner?: object }[] = [];

  /** Keeps every label but its owner's off a face. */
  keepClear(face: Box, owner: object): void {
    this.#taken.push({ box: face, owner });
  }

  /** Takes the first of some boxes that is free, and gives its index, or -1 if none is. */
  claim(choices: Box[], owner: object): number {
    const at = choices.findIndex((box) =>
      this.#taken.every((other) => other.owner === owner || !overlap(other.box, box)),
    );
    const box = choices[at];
    if (box) this.#taken.push({ box });
    return at;
  }
}
