/** Device pixels for each CSS pixel, each with the frame time beyond which it is given up for the next. */
const STEPS = [
  { density: 2, slowSeconds: 1 / 25 },
  { density: 1, slowSeconds: 1 / 12 },
  { density: 0.5, slowSeconds: Number.POSITIVE_INFINITY },
] as const;
const PATIENCE_SECONDS = 3;

/** Trades pixels for frames on a device that cannot keep up, such as one that has no graphics card. */
export class Sharpness {
  #step = devicePixelRatio > 1 ? 0 : 1;
  #slowFor = 0;

  densityAfter(frameSeconds: number): number {
    const { density, slowSeconds } = STEPS[this.#step] ?? STEPS[2];
    this.#slowFor = Math.max(0, this.#slowFor + (frameSeconds > slowSeconds ? frameSeconds : -frameSeconds));
    if (this.#slowFor > PATIENCE_SECONDS) [this.#step, this.#slowFor] = [this.#step + 1, 0];
    return Math.min(devicePixelRatio, density);
  }
}
