import { Art, CREAM, GOLD, INK } from "./pen.ts";

// What is white here is tinted for each person.

export const SHADOW = new Art(0.5, (pen) => pen.shadow(0, 0, 0.44, 0.24));

export const BOOT = new Art(0.22, (pen) => pen.oval(0, 0, 0.14, 0.11, "#54403a"));

export const HAND = new Art(0.16, (pen) => pen.disc(0, 0, 0.1, "#fff"));

export const TORSO = new Art(0.4, (pen) => {
  pen.shape("M-.2 -.3 H.2 Q.34 -.1 .3 .24 Q0 .36 -.3 .24 Q-.34 -.1 -.2 -.3Z", "#fff");
  pen.line("M-.25 -.08 q.25 .08 .5 0 M-.26 .06 q.26 .08 .52 0", "#00000026", 0.06);
  pen.line("M-.27 .21 q.27 .1 .54 0", "#54403a", 0.08);
});

export const HEAD = new Art(0.42, (pen) => pen.oval(0, 0, 0.36, 0.33, "#fff"));

export const HAIR = new Art(0.42, (pen) =>
  pen.shape("M-.35 -.1 H.35 Q.38 .28 0 .28 Q-.38 .28 -.35 -.1Z", "#6b442c"),
);

const face = (eyes: string, width: number, mouth: string): Art =>
  new Art(0.28, (pen) => {
    pen.line("M-.2 .1 h.01 M.2 .1 h.01", "#ff6b5a55", 0.11);
    pen.line(eyes, INK, width);
    pen.line(mouth, INK, 0.03);
  });

export const FACES = {
  awake: face("M-.12 -.01 v.04 M.12 -.01 v.04", 0.075, "M-.05 .13 q.05 .05 .1 0"),
  asleep: face("M-.18 .01 q.06 .06 .12 0 M.06 .01 q.06 .06 .12 0", 0.035, "M-.04 .14 q.04 .03 .08 0"),
  alarmed: face(
    "M-.17 -.04 l.1 .05 l-.1 .05 M.17 -.04 l-.1 .05 l.1 .05",
    0.035,
    "M0 .1 a.045 .05 0 1 0 .01 0",
  ),
};

export const HATS: [Art, ...Art[]] = [
  new Art(0.62, (pen) => {
    pen.shape("M.3 -.12 l.24 -.04 l-.08 .14 l.06 .14 l-.24 -.1Z", "#fff");
    pen.shape("M-.37 -.04 Q-.36 -.38 0 -.38 Q.36 -.38 .37 -.04 Q0 -.16 -.37 -.04Z", "#fff");
    pen.line("M-.18 -.22 h.01 M.02 -.28 h.01 M.2 -.2 h.01", "#00000030", 0.07);
  }),
  new Art(0.62, (pen) => {
    pen.shape(
      "M-.54 -.14 Q-.4 -.36 -.26 -.36 Q0 -.68 .26 -.36 Q.4 -.36 .54 -.14 Q.2 -.18 0 -.07 Q-.2 -.18 -.54 -.14Z",
      "#ddd",
    );
    pen.line("M-.42 -.21 Q-.2 -.25 0 -.15 Q.2 -.25 .42 -.21", GOLD, 0.04);
  }),
  new Art(0.62, (pen) => {
    pen.disc(0, -0.48, 0.09, CREAM);
    pen.shape("M-.33 -.14 Q-.3 -.44 0 -.44 Q.3 -.44 .33 -.14Z", "#fff");
    pen.box(-0.37, -0.22, 0.74, 0.14, "#ccc", 0.06);
  }),
];

export const TOWEL = new Art(0.5, (pen) => {
  pen.box(-0.22, -0.42, 0.44, 0.2, "#fff", 0.07);
  pen.line("M.1 -.38 v.12", "#7fc4e6", 0.05);
});

/** Seen from above, heading along x. */
export const OTTER = new Art(0.95, (pen) => {
  pen.shape("M-.3 -.12 Q-.7 -.1 -.88 .08 Q-.6 .16 -.3 .12Z", "#6f4a30");
  for (const x of [-0.24, 0.2]) for (const y of [-0.23, 0.23]) pen.disc(x, y, 0.08, "#54382a");
  pen.oval(-0.02, 0, 0.44, 0.23, "#8a5d3b");
  for (const y of [-0.18, 0.18]) pen.disc(0.36, y, 0.06, "#54382a");
  pen.disc(0.46, 0, 0.2, "#9c6d47");
  pen.oval(0.6, 0, 0.09, 0.11, "#f0dcc0");
  pen.line("M.49 -.09 h.01 M.49 .09 h.01 M.67 0 h.01", INK, 0.06);
});
