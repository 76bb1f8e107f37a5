import { Art, circle, GOLD } from "./pen.ts";

export const PUFF = new Art(0.5, (pen) =>
  pen.flat(() => pen.disc(0, 0, 0.5, pen.glow(0.12, 0.5, "#ffffff", "#ffffff00"))),
);

export const DROP = new Art(0.52, (pen) => pen.flat(() => pen.disc(0, 0, 0.5, "#fff")));

/** Stretched into ropes and spars. It fills half of its height, and the rest smooths its edges. */
export const LINE = new Art([0, -0.1, 0.2, 0.2], (pen) => pen.line("M0 0 H.2", "#fff", 0.1));

export const RING = new Art(1.1, (pen) => pen.line(circle(1), "#fff", 0.09));

export const CHIP = new Art(0.6, (pen) => pen.box(-0.5, -0.16, 1, 0.32, "#d4a263"));

export const GLINT = new Art(0.52, (pen) =>
  pen.flat(() => pen.shape("M0 -.5 Q.05 -.05 .5 0 Q.05 .05 0 .5 Q-.05 .05 -.5 0 Q-.05 -.05 0 -.5Z", "#fff")),
);

export const SNORE = new Art(0.5, (pen) => pen.rod("M-.25 -.3 H.25 L-.25 .3 H.25", "#fff", 0.14));

export const FLAME = new Art([-0.7, -1.6, 1.4, 1.9], (pen) => {
  const outline = "M0 .2 Q-.75 .1 -.5 -.7 L-.3 -.5 Q-.3 -1.1 .08 -1.5 Q.1 -1 .36 -.72 L.46 -.92 Q.8 .1 0 .2Z";
  pen.ink = null;
  for (const [scale, fill] of [
    [1, "#f4532a"],
    [0.72, "#ffa12e"],
    [0.42, "#fff08a"],
  ] as const)
    pen.at({ scale }, () => pen.shape(outline, fill));
});

/** Points down at its origin. */
export const POINTER = new Art([-0.55, -1.1, 1.1, 1.2], (pen) => {
  pen.weight = 0.07;
  pen.shape("M0 0 L-.45 -.52 H-.2 V-1 H.2 V-.52 H.45Z", GOLD);
});
