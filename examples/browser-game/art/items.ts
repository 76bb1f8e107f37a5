import { hash } from "../maths.ts";
import { lookUp, remembered } from "../tables.ts";
import { BUMPERS, LEAKS } from "./damage.ts";
import { ANCHOR, CHAIR, CLAW, WHEEL } from "./fittings.ts";
import { Art, CREAM, DARK_WOOD, GOLD, INK, IRON, KELP, PALE_WOOD, type Pen, RED, ROPE, WOOD } from "./pen.ts";
import { pallet } from "./shapes.ts";

type Draw = (pen: Pen) => void;

/** Tools lie along the diagonal, with their working end at the top right. */
const slanted =
  (draw: Draw): Draw =>
  (pen) =>
    pen.at({ turn: -Math.PI / 4 }, () => draw(pen));

const oar = (shaft: string, blade: string, mark: string): Draw =>
  slanted((pen) => {
    pen.rod("M-.62 0 H.2", shaft, 0.07);
    pen.shape("M.08 0 Q.2 -.17 .6 -.15 Q.68 0 .6 .15 Q.2 .17 .08 0Z", blade);
    pen.line("M.44 -.11 v.22", mark, 0.07);
  });

const sail =
  (stripe: string): Draw =>
  (pen) => {
    pen.rod("M0 -.52 V.52", WOOD, 0.09);
    pen.shape("M-.42 -.36 H.42 Q.56 0 .42 .3 Q0 .18 -.42 .3 Q-.3 0 -.42 -.36Z", CREAM);
    pen.line("M-.14 -.28 q.1 .24 0 .44 M.2 -.28 q.1 .24 0 .44", stripe, 0.14);
  };

const ICONS: Record<string, Draw> = {
  oar: oar(WOOD, PALE_WOOD, WOOD),
  driftwood_oar: oar("#b9b4a8", "#e2ded2", "#8f8a7e"),
  monkey_oar: oar(DARK_WOOD, RED, GOLD),
  malbatross_oar: oar("#e8eef5", "#5b7fd6", "#ffffff"),
  torch: slanted((pen) => {
    pen.rod("M-.5 0 H.1", DARK_WOOD, 0.1);
    pen.shape("M.12 -.14 Q.36 -.3 .66 -.1 Q.46 .3 .12 .14Z", "#ff8a2b");
    pen.flat(() => pen.oval(0.3, 0, 0.15, 0.08, "#ffe66b"));
    pen.box(0, -0.13, 0.16, 0.26, ROPE);
  }),
  hammer: slanted((pen) => {
    pen.rod("M-.48 0 H.3", WOOD, 0.1);
    pen.box(0.14, -0.28, 0.28, 0.56, "#8b9cae");
  }),
  pirate_hat(pen) {
    pen.shape("M-.5 .2 Q-.4 -.06 -.28 -.1 Q0 -.52 .28 -.1 Q.4 -.06 .5 .2 Q0 .32 -.5 .2Z", "#33313f");
    pen.line("M-.42 .16 Q0 .26 .42 .16", GOLD, 0.04);
    pen.line("M-.11 .02 l.22 .1 M.11 .02 l-.22 .1 M0 -.09 h.01", CREAM, 0.04);
    pen.flat(() => pen.disc(0, -0.08, 0.08, CREAM));
  },
  wood_patch: LEAKS.repaired.draw,
  kelp_patch: LEAKS.repaired_kelp.draw,
  tape(pen) {
    pen.box(-0.05, 0.16, 0.52, 0.17, "#c9d0d6", 0);
    pen.disc(-0.06, 0, 0.33, "#c9d0d6");
    pen.disc(-0.06, 0, 0.16, DARK_WOOD);
  },
  tree_jam(pen) {
    pen.box(-0.27, -0.24, 0.54, 0.62, "#e39a2d", 0.14);
    pen.box(-0.23, -0.38, 0.46, 0.17, RED);
    pen.oval(0, 0.08, 0.17, 0.09, "#7ccb57", -0.7);
  },
  boards(pen) {
    for (const row of [2, 1, 0])
      pen.box(row * 0.05 - 0.48, row * 0.2 - 0.3, 0.86, 0.2, row % 2 ? WOOD : PALE_WOOD);
  },
  log: slanted((pen) => {
    pen.box(-0.42, -0.19, 0.86, 0.38, DARK_WOOD, 0.12);
    pen.line("M-.1 -.07 h.4 M0 .08 h.3", WOOD, 0.04);
    pen.oval(-0.36, 0, 0.12, 0.19, PALE_WOOD);
  }),
  twigs: (pen) =>
    pen.rod("M-.36 .36 L.34 -.36 M0 0 l.38 -.04 M-.16 .4 L-.06 -.4 M-.1 -.1 l-.22 -.2", WOOD, 0.05),
  cut_grass(pen) {
    for (const x of [-0.32, 0.32, -0.16, 0.16, 0])
      pen.rod(`M${-x / 2} .4 Q0 0 ${x} -.38`, x > 0 ? KELP : "#b5cf5a", 0.07);
    pen.rod("M-.12 .12 h.24", ROPE, 0.07);
  },
  bird(pen) {
    pen.shape("M-.14 .1 L-.5 .36 L-.3 0Z", "#3f8fdb");
    pen.line("M-.02 .26 v.14 M.1 .26 v.14", INK, 0.04);
    pen.oval(0, 0.04, 0.29, 0.22, RED, -0.6);
    pen.shape("M.3 -.3 Q.52 -.26 .44 -.08 L.28 -.14Z", GOLD);
    pen.disc(0.18, -0.22, 0.17, RED);
    pen.oval(-0.08, 0.06, 0.19, 0.1, GOLD, -0.6);
    pen.line("M.22 -.25 h.01", INK, 0.07);
  },
  sunken_chest(pen) {
    pen.box(-0.46, -0.34, 0.92, 0.7, DARK_WOOD, 0.1);
    pen.box(-0.46, -0.34, 0.92, 0.32, WOOD, 0.1);
    for (const x of [-0.34, 0.22]) pen.box(x, -0.34, 0.12, 0.7, GOLD, 0);
    pen.box(-0.08, -0.1, 0.16, 0.2, GOLD);
  },
};

/** What is pictured on a kit's bundle. */
const KIT_PICTURES: Record<string, Draw> = {
  plank: (pen) => pen.at({ scale: 0.45 }, () => pallet(pen)),
  mast: sail(RED),
  malbatross_mast: sail("#5b7fd6"),
  steering_wheel: WHEEL.draw,
  anchor: ANCHOR.draw,
  winch(pen) {
    pen.rod("M-.42 .46 V-.44 H.42 V.46", WOOD, 0.09);
    pen.rod("M0 -.4 V0", ROPE, 0.04);
    pen.at({ y: 0.1 }, () => CLAW.draw(pen));
  },
  chair: (pen) => pen.at({ turn: Math.PI / 2, scale: 0.85 }, () => CHAIR.draw(pen)),
};

/** A colour for something unknown, by which its kind can be told from others. */
function colourOf(prefab: string): string {
  const seed = [...prefab].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) | 0, 0);
  return `hsl(${Math.round(hash(seed) * 360)} 55% 58%)`;
}

/** Stands in for a prefab that has no art. */
function drawToken(pen: Pen, prefab: string): void {
  pen.box(-0.36, -0.36, 0.72, 0.72, colourOf(prefab), 0.18);
  pen.letter(prefab.charAt(0).toUpperCase(), 0.5, CREAM);
}

function drawKit(pen: Pen, prefab: string): void {
  const picture = lookUp(KIT_PICTURES, prefab);
  const bumper = lookUp(BUMPERS, prefab);
  pen.box(-0.46, -0.46, 0.92, 0.92, "#3d6c99", 0.1);
  pen.line("M-.38 -.38 h.76 v.76 h-.76Z", "#ffffff50", 0.025);
  if (bumper) pen.at({ turn: -Math.PI / 2, scale: 0.36 }, () => bumper.draw(pen));
  else pen.at({ scale: 0.72 }, () => (picture ? picture(pen) : drawToken(pen, prefab)));
  pen.disc(0.38, 0.38, 0.09, IRON);
}

export const itemArt = remembered(
  (prefab: string) =>
    new Art(0.58, (pen) => {
      const icon = lookUp(ICONS, prefab);
      if (icon) icon(pen);
      else if (prefab.endsWith("_kit")) drawKit(pen, prefab.slice(0, -"_kit".length));
      else drawToken(pen, prefab);
    }),
);
