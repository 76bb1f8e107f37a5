import { hash, pick } from "../maths.ts";
import { remembered } from "../tables.ts";
import { Art, CREAM, circle, DARK_WOOD, GOLD, INK, IRON, PALE_WOOD, RED, ROPE, WOOD } from "./pen.ts";

export const MAST_HEIGHT_U = 5.2;

export const MAST = new Art([-0.5, -MAST_HEIGHT_U - 0.2, 1, MAST_HEIGHT_U + 0.6], (pen) => {
  pen.oval(0, 0.04, 0.4, 0.28, DARK_WOOD);
  pen.shape(`M-.15 0 L-.08 ${-MAST_HEIGHT_U} H.08 L.15 0 Q0 .14 -.15 0Z`, WOOD);
  pen.line(`M-.05 -.1 L-.02 ${0.1 - MAST_HEIGHT_U}`, PALE_WOOD, 0.04);
  for (const y of [-0.5, -0.62, -0.74]) pen.rod(`M-.14 ${y} q.14 .08 .28 0`, ROPE, 0.06);
  pen.disc(0, -MAST_HEIGHT_U, 0.12, GOLD);
});

export const PENNANT = new Art([-0.1, -0.3, 1.3, 0.6], (pen) =>
  pen.shape("M0 -.2 Q.5 -.24 1.1 0 Q.5 .08 0 .2Z", RED),
);

export const sailArt = remembered(
  (stripe: string) =>
    // The margin is what gives the bent sheet a smooth edge.
    new Art([-0.1, -0.1, 3.7, 3.2], (pen) => {
      pen.ink = null;
      for (let n = 0; n < 7; n++) pen.box(n / 2, 0, 0.52, 3, n % 2 ? stripe : CREAM, 0);
      const shade = pen.context.createLinearGradient(0, 0, 1, 3.2);
      shade.addColorStop(0, "#3a204040");
      shade.addColorStop(0.45, "#ffffff18");
      shade.addColorStop(1, "#3a204030");
      pen.shape("M0 0 H3.5 V3 H0Z", shade);
      pen.line("M0 0 H3.5 V3 H0Z", INK, 0.09);
    }),
);

export const WHEEL = new Art(0.62, (pen) => {
  pen.weight = 0.03;
  pen.around(6, () => pen.rod("M0 0 H.54", CREAM, 0.07));
  pen.rod(circle(0.36), "#c9622f", 0.12);
  pen.disc(0, 0, 0.11, GOLD);
});

export const WHEEL_POST = new Art(0.6, (pen) => {
  pen.shadow(0.05, 0.3, 0.5, 0.22);
  pen.shape("M-.12 -.1 H.12 L.24 .36 H-.24Z", DARK_WOOD);
});

/** The line leaves along x. */
export const WINDLASS = new Art(0.75, (pen) => {
  pen.shadow(0, 0, 0.52, 0.68);
  pen.box(-0.27, -0.4, 0.54, 0.8, ROPE, 0.1);
  for (const y of [-0.24, -0.08, 0.08, 0.24]) pen.line(`M-.24 ${y - 0.03} l.48 .06`, "#b99d5e", 0.035);
  for (const y of [-0.56, 0.38]) pen.box(-0.38, y, 0.76, 0.18, IRON, 0.06);
});

export const ANCHOR = new Art(0.62, (pen) => {
  pen.rod("M0 -.3 V.44 M-.22 -.16 H.22 M-.4 .14 Q-.32 .44 0 .46 Q.32 .44 .4 .14", "#8b9cae", 0.09);
  pen.rod(circle(0.09, 0, -0.41), "#8b9cae", 0.05);
  for (const x of [-0.4, 0.4]) pen.shape(`M${x} -.02 l.13 .22 h-.26Z`, "#8b9cae");
});

export const WINCH = new Art([-0.85, -1.6, 1.7, 2.25], (pen) => {
  pen.oval(0, 0, 0.66, 0.52, DARK_WOOD);
  pen.oval(0, 0, 0.5, 0.37, "#16628f");
  pen.line("M-.3 .12 q.12 .1 .26 .06", "#8fd8ea", 0.04);
  pen.rod("M-.6 0 V-1.3 M.6 0 V-1.3", WOOD, 0.12);
  pen.rod("M-.7 -1.3 H.7", PALE_WOOD, 0.12);
  pen.box(-0.26, -1.47, 0.52, 0.34, ROPE, 0.08);
  pen.line("M-.13 -1.44 v.28 M0 -1.44 v.28 M.13 -1.44 v.28", "#b99d5e", 0.03);
});

export const CLAW = new Art(0.42, (pen) => {
  pen.rod("M0 -.1 Q-.42 .05 -.16 .3 M0 -.1 Q.42 .05 .16 .3 M0 -.1 V.24", "#a9b8c6", 0.06);
  pen.disc(0, -0.1, 0.1, IRON);
});

// Seats are seen from above, and a sitter faces along x.

export const CHAIR = new Art(0.7, (pen) => {
  pen.shadow(0.03, 0.08, 0.6, 0.56);
  pen.box(-0.42, -0.42, 0.86, 0.84, WOOD, 0.12);
  pen.box(-0.28, -0.3, 0.64, 0.6, RED, 0.14);
  pen.rod("M.2 -.44 H-.36 Q-.6 0 -.36 .44 H.2", DARK_WOOD, 0.13);
});

export const STOOL = new Art(0.6, (pen) => {
  pen.around(3, () => pen.rod("M0 0 H.47", DARK_WOOD, 0.11));
  pen.disc(0, 0, 0.38, PALE_WOOD);
  for (const radius of [0.12, 0.25]) pen.line(circle(radius), WOOD, 0.03);
});

export const BENCH = new Art([-0.7, -1.7, 1.4, 3.5], (pen) => {
  pen.flat(() => pen.box(-0.45, -1.42, 1.04, 3.1, "#10283a38", 0.2));
  pen.box(-0.4, -1.5, 0.9, 3, WOOD, 0.1);
  for (const y of [-1.38, -0.43, 0.52]) pen.box(-0.28, y, 0.68, 0.86, "#4f86b5", 0.14);
  pen.rod("M.36 -1.5 H-.44 V1.5 H.36", DARK_WOOD, 0.15);
});

export const BED = new Art(1.3, (pen) => {
  pen.box(-1.05, -1.05, 2.1, 2.1, DARK_WOOD, 0.14);
  pen.box(-0.92, -0.94, 1.88, 1.88, CREAM, 0.12);
  for (const y of [-0.84, 0.12]) pen.box(-0.84, y, 0.5, 0.72, "#ffffff", 0.16);
  pen.box(-0.2, -0.97, 1.18, 1.94, "#4f86b5", 0.1);
  pen.line("M0 -.9 V.9 M.7 -.9 V.9", "#bfdcf0", 0.1);
});

export const RUG = new Art(0.95, (pen) => {
  for (let y = -0.5; y < 0.55; y += 0.125) pen.line(`M-.88 ${y} H.88`, CREAM, 0.05);
  pen.box(-0.74, -0.58, 1.48, 1.16, "#b8486a", 0.06);
  pen.line("M-.6 -.44 H.6 V.44 H-.6Z", GOLD, 0.05);
  pen.flat(() => pen.shape("M-.42 0 L0 -.3 L.42 0 L0 .3Z", "#2f8f9d"));
});

export const CAGE = new Art([-0.75, -1.75, 1.5, 2.2], (pen) => {
  pen.rod("M-.56 0 Q0 .5 .56 0", DARK_WOOD, 0.12);
  for (const x of [-0.56, -0.22, 0.22, 0.56])
    pen.rod(`M${x} ${0.2 - Math.abs(x) / 3} V-.8 Q${x} -1.35 0 -1.42`, GOLD, 0.025);
  pen.rod(circle(0.1, 0, -1.54), GOLD, 0.03);
});

export const CAGE_FLOOR = new Art(0.7, (pen) => pen.oval(0, 0, 0.58, 0.3, PALE_WOOD));

export const poolArt = remembered(
  (radius: number) =>
    new Art(radius + 0.4, (pen) => {
      pen.shadow(0.06, 0.12, radius + 0.2, radius + 0.2);
      pen.disc(0, 0, radius, pen.glow(0, radius, "#c8fbf0", "#7fe6df", "#3fb9c4"));
      pen.line(circle(radius * 0.45), "#ffffff70", 0.04);
      pen.around(Math.round(radius * 13), (stone) => {
        const fill = pick(["#a9adb0", "#92989e", "#c0c1bd"], hash(stone));
        pen.oval(radius - 0.04, 0, 0.17 + hash(stone, 1) * 0.07, 0.28, fill, hash(stone, 2) - 0.5);
      });
    }),
);

export const CRATE_LID = new Art(0.72, (pen) => {
  pen.shadow(0.04, 0.2, 0.66, 0.5);
  pen.ink = DARK_WOOD;
  pen.box(-0.58, -0.4, 1.16, 0.98, WOOD, 0.08);
  pen.box(-0.58, -0.5, 1.16, 0.9, "#ecd09b", 0.08);
  pen.line("M-.55 -.2 h1.1 M-.55 .1 h1.1", "#d2ac6e", 0.03);
});

/** Its origin is on the coast, with the sea towards x. */
export const quayArt = remembered(
  (half: number) =>
    new Art([-2.2, -half - 0.3, 2.6, 2 * half + 0.6], (pen) => {
      pen.ink = "#77583c";
      for (let n = 0, y = -half; y < half - 0.1; n++, y += 0.5)
        pen.box(
          -1.9 - hash(n) * 0.16,
          y,
          2 + hash(n) * 0.16,
          0.5,
          pick(["#bd9a6c", "#b08c60", "#c7a678"], hash(n, 1)),
        );
      pen.ink = INK;
      pen.box(-0.08, -half, 0.2, 2 * half, DARK_WOOD);
      for (const y of [0.25 - half, half - 0.25]) {
        pen.disc(-0.1, y, 0.3, ROPE);
        pen.disc(-0.1, y, 0.2, DARK_WOOD);
      }
    }),
);
