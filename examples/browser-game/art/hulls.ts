import { hash, pick } from "../maths.ts";
import { remembered } from "../tables.ts";
import { Art, circle, DARK_WOOD, GOLD, INK, IRON, PALE_WOOD, type Pen, RED, ROPE, WOOD } from "./pen.ts";

export type HullKind = "wood" | "ancient" | "grass" | "ice" | "raft" | "other";

export type Shades = [string, ...string[]];

export const WOOD_SHADES: Shades = ["#dcae70", "#d4a263", "#e2b87c", "#cf9c5e"];

export function planks(
  pen: Pen,
  radius: number,
  width: number,
  shades: Shades,
  seam: string,
  outline = circle(radius),
): void {
  const length = width * 5.5;
  pen.ink = seam;
  pen.within(outline, () => {
    for (let row = 0, y = -radius; y < radius; row++, y += width) {
      for (let n = 0, x = -radius - hash(row) * length; x < radius; n++, x += length) {
        pen.box(x, y, length, width, pick(shades, hash(row, n)), 0);
        const grain = y + width * (0.25 + hash(n, row, 1) / 2);
        pen.line(`M${x + 0.4} ${grain} q${length / 4} -.08 ${length * 0.6} 0`, "#40200018", 0.03);
        pen.line(`M${x + 0.14} ${y + width * 0.3} h.01 m0 ${width * 0.4} h.01`, seam, 0.055);
      }
    }
  });
  pen.ink = INK;
}

function gunwale(pen: Pen, radius: number, colour: string, trim: string, stud: string): void {
  pen.flat(() => pen.disc(0, 0, radius, pen.glow(Math.max(0, radius - 1), radius, "#2a140000", "#2a140066")));
  pen.rod(circle(radius - 0.15), colour, 0.32);
  pen.line(circle(radius - 0.15), trim, 0.1);
  pen.around(Math.round(radius * 4), () => pen.box(radius - 0.35, -0.09, 0.4, 0.18, stud));
}

const DECKS: Record<HullKind, (pen: Pen, radius: number) => void> = {
  wood(pen, radius) {
    planks(pen, radius, 0.5, WOOD_SHADES, "#96663a");
    gunwale(pen, radius, "#8f5631", "#b87843", PALE_WOOD);
  },
  ancient(pen, radius) {
    planks(pen, radius, 0.62, ["#8a7168", "#7f665f", "#947b70"], "#54403e");
    pen.line(circle(radius * 0.55), "#e9c46a66", 0.07);
    pen.around(16, () => pen.line(`M${radius * 0.6} -.2 l.3 .2 l-.3 .2`, "#e9c46a66", 0.07));
    gunwale(pen, radius, "#2f6468", "#58a59b", GOLD);
  },
  grass(pen, radius) {
    planks(pen, radius, 0.22, ["#d3cb6c", "#c5c05e", "#dfd67e", "#b9bb5a"], "#94933f");
    pen.rod(circle(radius - 0.2), "#9fae4c", 0.42);
    pen.around(Math.round(radius * 16), () => pen.line(`M${radius - 0.36} -.12 l.3 .24`, "#6f8235", 0.04));
    pen.around(10, () => pen.box(radius - 0.44, -0.08, 0.48, 0.16, ROPE));
  },
  ice(pen, radius) {
    const corners = Array.from({ length: 13 }, (_, corner) => {
      const [angle, reach] = [((corner + hash(corner) / 2) / 13) * 2 * Math.PI, radius + 0.06];
      return `${Math.cos(angle) * reach} ${Math.sin(angle) * reach}`;
    });
    pen.ink = "#5b9fc4";
    pen.shape(`M${corners.join("L")}Z`, pen.glow(0, radius, "#ffffff", "#f0fbff", "#c9ecfa"));
    pen.at({ scale: radius }, () =>
      pen.line("M-.9 -.2 l.4 .1 l.2 -.3 m-.2 .3 l.2 .3 M.8 .5 l-.4 -.2 l-.1 -.4 l.3 -.3", "#9fd3ea", 0.025),
    );
  },
  raft(pen, radius) {
    const logs = Math.round(radius * 3.6);
    const width = (2 * radius) / logs;
    for (let log = 0; log < logs; log++) {
      const y = (log + 0.5) * width - radius;
      const half = Math.sqrt(radius ** 2 - y ** 2) + 0.08;
      pen.box(-half, y - width / 2, 2 * half, width, pick([WOOD, "#a8703f", "#c48c52"], hash(log)), 0.2);
      pen.line(`M${0.3 - half} ${y - 0.12} H${half - 0.3}`, "#ffffff26", 0.1);
      pen.line(`M${-half * hash(log, 1)} ${y + 0.1} h${half * 0.8}`, DARK_WOOD, 0.03);
      for (const x of [-radius / 2, radius / 2])
        if (half > radius * 0.6) pen.rod(`M${x - 0.05} ${y - width / 2} l.1 ${width}`, ROPE, 0.09);
    }
  },
  other(pen, radius) {
    planks(pen, radius, 0.7, ["#d9cdb4", "#cfc1a5", "#e2d7c0"], "#a09073");
    pen.around(8, (side) => pen.shape(`M.3 -.14 L${radius * 0.45} 0 L.3 .14Z`, side % 2 ? "#4f86b5" : RED));
    gunwale(pen, radius, "#3f6f9e", "#dfeaf3", IRON);
  },
};

export const deckArt = remembered(
  (kind: HullKind, radius: number) => new Art(radius + 0.3, (pen) => DECKS[kind](pen, radius)),
);

const SIDES: Record<HullKind, string> = {
  wood: "#5e3720",
  ancient: "#1f4247",
  grass: "#66772f",
  ice: "#86c5e3",
  raft: "#5e3720",
  other: "#2a4c70",
};

/** What shows below the deck: the hull's side, its waterline and its shadow. None of it turns. */
export const sideArt = remembered(
  (kind: HullKind, radius: number) =>
    new Art(radius + 0.9, (pen) => {
      const side = kind === "raft" ? radius - 0.25 : radius;
      pen.shadow(0.15, 0.55, side + 0.25, side + 0.25);
      pen.line(circle(side + 0.08, 0, 0.3), "#ffffffa0", 0.16);
      pen.flat(() => pen.disc(0, 0.3, side, SIDES[kind]));
      pen.line(circle(side - 0.02, 0, 0.15), "#00000030", 0.04);
    }),
);

/** Its origin is on the rim, and it points along x. */
export const PROW = new Art([-0.9, -1.7, 2.6, 3.4], (pen) => {
  pen.shape("M-.8 -1.6 Q.3 -1 .95 0 Q.3 1 -.8 1.6Z", "#8f5631");
  pen.line("M-.6 -1.25 Q.2 -.75 .68 0 Q.2 .75 -.6 1.25", "#c48c52", 0.09);
  pen.rod("M0 0 H1.3", PALE_WOOD, 0.13);
  pen.disc(1.38, 0, 0.14, GOLD);
});

/** Its origin is on the bow of a shaped hull. */
export const BOWSPRIT = new Art([-1.3, -0.4, 3.8, 0.8], (pen) => {
  pen.shape("M-1.1 -.17 L2.1 -.07 V.07 L-1.1 .17Z", PALE_WOOD);
  for (const x of [-0.7, -0.2, 1]) pen.rod(`M${x} -.15 v.3`, ROPE, 0.08);
  pen.disc(2.2, 0, 0.15, GOLD);
});

export const RUDDER = new Art([-1.2, -0.4, 1.5, 0.8], (pen) => {
  pen.shape("M.2 -.1 L-.9 -.24 Q-1.15 0 -.9 .24 L.2 .1Z", WOOD);
  pen.line("M-.35 -.15 v.3 M-.7 -.19 v.38", IRON, 0.08);
});

export const HEADING = new Art(0.45, (pen) => pen.shape("M-.25 -.34 L.32 0 L-.25 .34 L-.1 0Z", GOLD));

/** Runs down from the hull, at the top, to calm water. */
export const WAKE = new Art([-1.6, 0, 3.2, 4], (pen) => {
  pen.ink = null;
  pen.box(-1.4, 0, 2.8, 4, "#ffffff22");
  for (let n = 0; n < 420; n++) {
    const edge = (n % 2 ? 1 : -1) * (1.48 - hash(n) ** 3 * 0.45);
    pen.oval(edge, hash(n, 1) * 4, 0.015 + hash(n, 2) * 0.045, 0.05 + hash(n, 3) * 0.1, "#ffffff90");
  }
  for (let n = 0; n < 70; n++) pen.oval(hash(n, 4) * 2.4 - 1.2, hash(n, 5) * 4, 0.018, 0.22, "#ffffff70");
  const fade = pen.context.createLinearGradient(0, 0, 0, 4);
  fade.addColorStop(0, "#000");
  fade.addColorStop(0.05, "#0000");
  fade.addColorStop(0.3, "#0002");
  fade.addColorStop(1, "#000");
  pen.context.globalCompositeOperation = "destination-out";
  pen.shape("M-2 0 H2 V4 H-2Z", fade);
});
