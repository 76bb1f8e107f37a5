import { remembered } from "../tables.ts";
import { Art, CREAM, circle, GOLD, IRON, RED } from "./pen.ts";

export const BUOY = new Art([-0.8, -2.2, 1.6, 2.8], (pen) => {
  pen.flat(() => pen.oval(0, 0.16, 0.76, 0.38, "#ffffff70"));
  pen.shape("M-.58 -.25 V.08 A.58 .3 0 0 0 .58 .08 V-.25Z", RED);
  pen.shape("M-.58 -.25 V-.1 A.58 .3 0 0 0 .58 -.1 V-.25Z", CREAM);
  pen.oval(0, -0.27, 0.58, 0.28, RED);
  pen.rod("M-.36 -.25 L-.15 -1.25 M.36 -.25 L.15 -1.25 M-.3 -.5 L.22 -.95 M.3 -.5 L-.22 -.95", CREAM, 0.07);
  pen.box(-0.22, -1.34, 0.44, 0.12, IRON);
  pen.disc(0, -1.52, 0.19, GOLD);
});

export const LANTERN_GLOW = new Art(1, (pen) =>
  pen.flat(() => pen.disc(0, 0, 1, pen.glow(0.1, 1, "#fff2b0e0", "#ffe07a50", "#ffe07a00"))),
);

/** A pool of light of radius 1 with a swirl in it, which is scaled to its gate. It is painted large, to stay sharp. */
export const SWIRL_U = 4;
export const swirlArt = remembered(
  (colour: string) =>
    new Art(SWIRL_U + 0.1, (pen) =>
      pen.at({ scale: SWIRL_U }, () => {
        pen.flat(() => pen.shape(circle(1), pen.glow(0, 1, `${colour}d0`, `${colour}70`, `${colour}28`)));
        pen.around(5, () => pen.line("M.1 0 C.3 -.22 .72 -.1 .76 .46", "#ffffff70", 0.022));
        pen.around(30, () => pen.line("M.99 -.055 V.055", "#ffffffd0", 0.02));
      }),
    ),
);

/** The sign of a gate, for the edge of the screen. Its tip points along +x. */
export const GATE_TIP = new Art(1.4, (pen) => pen.shape("M1.3 0 L.55 -.5 V.5Z", GOLD));
export const GATE_BADGE = new Art(0.85, (pen) => {
  pen.disc(0, 0, 0.78, GOLD);
  pen.disc(0, 0, 0.66, "#14293c");
  pen.at({ y: 0.34, scale: 0.52 }, () => BUOY.draw(pen));
});
