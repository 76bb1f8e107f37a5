import { hash, TAU } from "../maths.ts";
import { remembered } from "../tables.ts";
import { drawShell } from "./damage.ts";
import { Art, CREAM, GOLD } from "./pen.ts";

const flowers = (petal: string): Art =>
  new Art(0.5, (pen) => {
    pen.ink = null;
    for (let n = 0; n < 3; n++)
      pen.at({ x: Math.cos(n * 2.2) * 0.27, y: Math.sin(n * 2.2) * 0.24, scale: 1 - n * 0.15 }, () => {
        pen.oval(0.08, 0.12, 0.13, 0.05, "#4c9a48", 0.5);
        pen.around(5, () => pen.disc(0.08, 0, 0.055, petal));
        pen.disc(0, 0, 0.045, GOLD);
      });
  });

const TUFT = new Art(0.4, (pen) =>
  pen.line(
    "M0 .15 q0 -.2 .04 -.4 M-.08 .15 q-.04 -.18 -.18 -.28 M.08 .15 q.06 -.16 .2 -.24",
    "#4c9a48",
    0.06,
  ),
);

const PEBBLES = new Art(0.4, (pen) => {
  pen.ink = "#a08d6c";
  pen.oval(-0.08, 0, 0.17, 0.12, "#cfc6b4");
  pen.oval(0.2, 0.13, 0.09, 0.07, "#bdb4a2");
});

const STARFISH = new Art(0.35, (pen) => pen.around(5, () => pen.line("M0 0 L.2 .04", "#f08a62", 0.1)));

const SHELL = new Art(0.3, (pen) => {
  pen.ink = "#c49a7e";
  pen.at({ turn: -1, scale: 0.55 }, () => drawShell(pen));
});

export const ON_GRASS: [Art, ...Art[]] = [TUFT, TUFT, TUFT, TUFT, flowers(CREAM), flowers("#ff9db4"), TUFT];
export const ON_SAND: [Art, ...Art[]] = [PEBBLES, STARFISH, SHELL, PEBBLES];

export const PALM_TRUNK = new Art([-1.2, -3, 3.6, 3.9], (pen) => {
  pen.shadow(0.8, 0.1, 1.5, 0.65);
  pen.ink = "#5c3d26";
  pen.shape("M-.22 0 Q-.2 -1.6 .38 -2.8 L.6 -2.7 Q.14 -1.5 .22 0 Q0 .14 -.22 0Z", "#b58552");
  for (let n = 1; n < 7; n++)
    pen.line(`M${n * n * 0.009 - 0.17} ${-n * 0.36} q.14 .1 .28 .03`, "#8a5f38", 0.04);
});

export const PALM_CROWN = new Art(2.1, (pen) => {
  pen.ink = "#24623a";
  for (const [scale, turn, fill] of [
    [1, 0, "#35934a"],
    [0.78, 0.5, "#5cb855"],
  ] as const)
    pen.at({ scale, turn }, () =>
      pen.around(6, () => {
        pen.shape("M0 0 Q.9 -.8 1.95 .25 L1.5 .12 L1.42 .3 L1.05 .12 L.92 .32 L.6 .14 L.45 .28Z", fill);
        pen.line("M.1 0 Q.9 -.34 1.7 .12", "#ffffff38", 0.04);
      }),
    );
  pen.ink = "#4a2f1e";
  pen.around(3, () => pen.disc(0.15, 0, 0.14, "#7d4e2d"));
});

export function crag(radius: number, lift: number, seed: number): string {
  const corners = Array.from({ length: 9 }, (_, corner) => {
    const angle = ((corner + hash(corner, seed) * 0.5) / 9) * TAU;
    const reach = radius * (0.94 + hash(seed, corner) * 0.12);
    return `${Math.cos(angle) * reach} ${Math.sin(angle) * reach * (lift ? 0.85 : 1) - lift}`;
  });
  return `M${corners.join("L")}Z`;
}

export const stackArt = remembered(
  (radius: number) =>
    new Art([-1.4 * radius, -2 * radius, 2.8 * radius, 3.4 * radius], (pen) =>
      pen.at({ scale: radius }, () => {
        pen.ink = "#343c48";
        pen.weight /= radius;
        pen.shadow(0.1, 0.15, 1.2, 1.15);
        pen.around(40, (n) =>
          pen.flat(() => pen.oval(0.96 + hash(n) * 0.14, 0, 0.04 + hash(n, 1) * 0.08, 0.2, "#ffffff90")),
        );
        for (const [tier, size] of [1, 0.8, 0.52].entries()) {
          pen.shape(crag(size, tier * 0.5, tier + 1), "#626d7c");
          pen.shape(
            crag(size * 0.92, tier * 0.5 + 0.26, tier + 1),
            ["#828d99", "#98a2aa", "#b2b9bb"][tier] ?? "",
          );
        }
        pen.flat(() => pen.shape(crag(0.3, 1.32, 5), "#7dba62"));
      }),
    ),
);
