import { hash, pick } from "../maths.ts";
import { remembered } from "../tables.ts";
import { Art, CREAM, DARK_WOOD, GOLD, IRON, RED, WOOD } from "./pen.ts";

/** A straight piece of track along x, which reaches `half` each way. */
export const trackArt = remembered(
  (half: number) =>
    new Art([-half - 0.3, -1.8, 2 * half + 0.6, 3.6], (pen) => {
      for (const x of [-2 / 3, 0, 2 / 3]) pen.box(x * half - 0.22, -1.6, 0.44, 3.2, DARK_WOOD);
      // The outer rail of a bend is the longer one.
      const rails = `M${-half - 0.1} -1.1 H${half + 0.1} M${-half} 1.1 H${half}`;
      pen.line(rails, IRON, 0.24);
      pen.line(rails, "#d5dade", 0.08);
    }),
);

/** A paved platform, with the track along its +z side. */
export const STATION = new Art([-7.2, -4.2, 14.4, 7.4], (pen) => {
  pen.box(-7, -4, 14, 7, "#b8c1c9", 0.1);
  pen.ink = "#98a2ab";
  for (let x = -7; x < 7; x++)
    for (let y = -4; y < 2; y++) pen.box(x, y, 1, 1, pick(["#c9d0d6", "#bfc7ce", "#d5dade"], hash(x, y)));
  pen.line("M-6.8 2.4 H6.8", GOLD, 0.25);
});

export const SIGNPOST = new Art([-0.8, -2, 1.6, 2.3], (pen) => {
  pen.shadow(0, 0.05, 0.35, 0.14);
  pen.rod("M0 0 V-1.2", WOOD, 0.12);
  pen.box(-0.65, -1.85, 1.3, 0.85, RED, 0.14);
  pen.at({ y: -1.42 }, () => pen.letter("i", 0.7, CREAM));
});
