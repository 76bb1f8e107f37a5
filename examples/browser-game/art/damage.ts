import type { LeakState } from "keelson/client";
import { Art, circle, KELP, PALE_WOOD, type Pen, RED } from "./pen.ts";

const hole = (scale: number, plugged: boolean): Art =>
  new Art(0.95 * scale, (pen) =>
    pen.at({ scale }, () => {
      pen.flat(() => pen.oval(0, 0.04, plugged ? 0.6 : 0.88, plugged ? 0.5 : 0.7, "#3cb4dc80"));
      pen.shape(
        "M-.42 -.1 l.18 -.06 l-.04 -.2 l.26 .1 l.2 -.14 l.04 .2 l.22 .1 l-.16 .16 l.08 .22 l-.28 -.04 l-.16 .14 l-.1 -.2 l-.22 -.04Z",
        "#123a5c",
      );
      if (!plugged) pen.flat(() => pen.disc(0, 0, 0.15, "#bdf0ff"));
    }),
  );

function boards(pen: Pen): void {
  for (const y of [-0.27, 0.01]) {
    pen.box(-0.44, y, 0.88, 0.26, PALE_WOOD);
    pen.line(`M-.33 ${y + 0.13} h.01 M.33 ${y + 0.13} h.01`, "#38261f", 0.07);
  }
}

export const LEAKS: Record<LeakState, Art> = {
  small_leak: hole(0.75, false),
  med_leak: hole(1.25, false),
  small_leak_plugged: hole(0.75, true),
  med_leak_plugged: hole(1.25, true),
  repaired: new Art(0.6, (pen) => pen.at({ turn: 0.4 }, () => boards(pen))),
  repaired_tape: new Art(0.6, (pen) => {
    for (const turn of [0.7, -0.7]) pen.at({ turn }, () => pen.box(-0.48, -0.12, 0.96, 0.24, "#c9d0d6", 0));
  }),
  repaired_kelp: new Art(0.6, (pen) => {
    for (const turn of [0, Math.PI / 2])
      pen.at({ turn }, () => {
        for (const y of [-0.2, 0.05])
          pen.rod(`M-.42 ${y} q.2 -.12 .42 .06 t.42 .06`, turn ? KELP : "#62b45e", 0.14);
      });
  }),
  repaired_treegrowth: new Art(0.6, (pen) => {
    pen.disc(0, 0, 0.36, "#d98f2b");
    pen.around(5, () => pen.oval(0.24, 0, 0.2, 0.09, "#7ccb57", 0.4));
  }),
};

// A bumper's origin is on the rim, with the sea towards x.
const bumper = (lump: (pen: Pen) => void): Art =>
  new Art([-0.7, -1.7, 1.6, 3.4], (pen) => {
    for (const y of [-1.05, 1.05, -0.53, 0.53, 0])
      pen.at({ x: 0.16 - y * y * 0.13, y, turn: y / 4 }, () => lump(pen));
  });

export function drawShell(pen: Pen): void {
  pen.shape("M-.24 -.08 L.1 -.32 Q.56 0 .1 .32 L-.24 .08Z", "#fbd9cb");
  pen.line("M-.2 0 H.3 M-.2 0 L.2 -.17 M-.2 0 L.2 .17", "#d9917f", 0.03);
}

export const BUMPERS: Record<string, Art> = {
  kelp_bumper: bumper((pen) => {
    pen.oval(0, 0, 0.27, 0.36, KELP);
    pen.line("M-.14 -.16 q.14 .1 .28 0 M-.14 .1 q.14 .1 .28 0", "#86cf78", 0.05);
  }),
  shell_bumper: bumper(drawShell),
  crab_king_bumper: bumper((pen) => {
    pen.shape("M.1 -.16 L.58 0 L.1 .16Z", "#fff0d6");
    pen.disc(0, 0, 0.3, RED);
    pen.line(circle(0.12), "#ffab8a", 0.05);
  }),
};
