import { hash } from "../maths.ts";
import { remembered } from "../tables.ts";
import { crag } from "./nature.ts";
import { Art } from "./pen.ts";

const SNOW = "#f7fbff";

const DRIFT = new Art(0.6, (pen) =>
  pen.line("M-.5 .1 q.25 -.24 .55 -.08 M0 .22 q.2 -.16 .45 -.04", "#bfd3e8", 0.06),
);

const STALKS = new Art(0.4, (pen) =>
  pen.line(
    "M0 .15 q0 -.2 .04 -.36 M-.08 .15 q-.04 -.16 -.16 -.24 M.08 .15 q.06 -.14 .18 -.2",
    "#a39272",
    0.04,
  ),
);

const BOULDER = new Art(0.5, (pen) => {
  pen.ink = "#4d5968";
  pen.shape("M-.34 .18 L-.26 -.14 L.04 -.26 L.3 -.1 L.36 .18Z", "#7b8898");
  pen.flat(() => pen.shape("M-.27 -.08 L-.24 -.15 L.04 -.28 L.29 -.12 L.12 -.02 L-.06 -.1Z", SNOW));
});

const BERRIES = new Art(0.4, (pen) => {
  pen.ink = null;
  pen.around(5, () => pen.oval(0.14, 0, 0.14, 0.06, "#3c6b5c"));
  pen.around(3, () => pen.disc(0.08, 0.02, 0.055, "#d8413a"));
});

const SHINGLE = new Art(0.4, (pen) => {
  pen.ink = "#56626f";
  pen.oval(-0.08, 0, 0.17, 0.12, "#a9b4bf");
  pen.oval(0.2, 0.13, 0.09, 0.07, "#737f8c");
});

const SHARD = new Art(0.4, (pen) => {
  pen.ink = "#8fb9d4";
  pen.shape("M-.28 .08 L-.1 -.16 L.26 -.1 L.18 .16Z", "#dff2fb");
});

export const ON_SNOW: [Art, ...Art[]] = [DRIFT, DRIFT, DRIFT, STALKS, STALKS, BOULDER, BERRIES];
export const ON_SHINGLE: [Art, ...Art[]] = [SHINGLE, SHARD, SHINGLE];

export const FIR = new Art([-1.7, -4.4, 4, 5.2], (pen) => {
  pen.shadow(0.6, 0.05, 1.5, 0.6);
  pen.ink = "#1c3d3c";
  pen.box(-0.16, -0.7, 0.32, 0.75, "#6b4a34");
  for (const [y, scale] of [
    [-0.5, 1],
    [-1.55, 0.78],
    [-2.55, 0.56],
  ] as const)
    pen.at({ y, scale }, () => {
      pen.shape(
        "M0 -2.6 Q.6 -1 1.5 -.1 L.9 -.16 L.55 .12 L0 -.06 L-.55 .12 L-.9 -.16 L-1.5 -.1 Q-.6 -1 0 -2.6Z",
        "#2f6b5e",
      );
      pen.flat(() =>
        pen.shape(
          "M0 -2.6 Q.42 -1.45 1.02 -.66 L.55 -.78 L.25 -.5 L-.15 -.74 L-.6 -.42 L-.75 -.62 L-1.15 -.5 Q-.48 -1.3 0 -2.6Z",
          SNOW,
        ),
      );
    });
});

export const icebergArt = remembered(
  (radius: number) =>
    new Art([-1.5 * radius, -2 * radius, 3 * radius, 3.5 * radius], (pen) =>
      pen.at({ scale: radius }, () => {
        pen.ink = "#3f7ba3";
        pen.weight /= radius;
        pen.flat(() => pen.shape(crag(1.32, 0, 7), "#8fe0ee50"));
        pen.around(40, (n) =>
          pen.flat(() => pen.oval(0.96 + hash(n) * 0.14, 0, 0.04 + hash(n, 1) * 0.08, 0.2, "#ffffff90")),
        );
        pen.shape(crag(1, 0, 1), "#86c3e2");
        pen.shape(crag(0.94, 0.2, 1), "#e6f5fd");
        pen.shape("M-.72 -.05 L-.5 -.85 L-.28 -.7 L.05 -1.6 L.42 -.82 L.56 -.95 L.74 -.1 L.1 .28Z", SNOW);
        pen.flat(() => {
          pen.shape("M.05 -1.57 L.41 -.8 L.55 -.92 L.72 -.11 L.1 .26 L.2 -.5Z", "#a9d6ee");
          pen.shape("M-.49 -.82 L-.28 -.68 L-.2 -.2 L-.42 .05Z", "#cde8f7");
        });
      }),
    ),
);
