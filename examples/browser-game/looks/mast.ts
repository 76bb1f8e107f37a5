import type { Point } from "keelson/client";
import { MAST, MAST_HEIGHT_U, PENNANT, sailArt } from "../art/fittings.ts";
import { clamp, ease, easeAngle } from "../maths.ts";
import type { Look } from "../scene/figure.ts";
import { addSheet } from "./sheet.ts";

const HALF_YARD_U = 2.4;
const YARD_HEIGHT_U = 4.4;
const DROP_U = 2.8;
const BELLY_U = 1.15;
const ROWS = 7;
/** Depth is drawn shorter than width up here, so that the yard stays on its mast at any heading. */
const FORESHORTENING = 0.42;
/** A yard square to an eastward course would be seen edge on, so it is braced round by up to this much. */
const BRACE = 0.8;

export const mast: Look = (figure) => {
  const { entity, game } = figure;
  const stripe = entity.prefab.startsWith("malbatross") ? "#5b7fd6" : "#e2553f";
  const pole = figure.add("upright", MAST);
  const sail = addSheet(figure, "upright", sailArt(stripe), 9, ROWS);
  const yardEdge = figure.addLine("upright", 0x38261f, 0.2);
  const yard = figure.addLine("upright", 0xb97f48, 0.11);
  const pennant = figure.add("upright", PENNANT, 0, 0.25 - MAST_HEIGHT_U);
  const course = (): number => ((entity.platform?.fields.rudder ?? 90) * Math.PI) / 180;
  let heading = course();
  let openness = entity.fields.openness ?? 0;
  figure.height = 0.8;

  return ({ time, seconds }) => {
    heading = easeAngle(heading, course(), 4, seconds);
    openness = ease(openness, entity.fields.openness ?? 0, 9, seconds);
    // It has to swing through edge on somewhere, and does so quickly, between the courses that keys give.
    const facing = heading + BRACE * Math.cos(heading) * clamp((Math.sin(heading) + 0.38) * 10, -1, 1);
    const [forwardX, forwardZ] = [Math.cos(facing), Math.sin(facing)];
    const point = (side: number, ahead: number, height: number): Point => ({
      x: -forwardZ * side + Math.cos(heading) * ahead,
      z: (forwardX * side + Math.sin(heading) * ahead) * FORESHORTENING - height,
    });

    sail.mesh.visible = !entity.hasTag("burnt");
    sail.bend((across, row) => {
      const down = row / (ROWS - 1);
      const middle = 1 - across * across;
      const flutter = Math.sin(time * 3.5 + across * 3 + down * 4 + entity.id) * 0.06 * down;
      const belly = (Math.sin(down * 2.3) * BELLY_U * (0.45 + 0.55 * middle) + flutter) * openness;
      const furl = 0.3 + Math.abs(Math.sin(across * 2 * Math.PI)) * 0.14 * (1 - openness);
      const drop = down * (furl + openness * (DROP_U - 0.3 - middle * 0.35));
      return point(across * HALF_YARD_U * (0.9 + down * openness * 0.12), belly, YARD_HEIGHT_U - drop);
    });
    const ends = [point(-HALF_YARD_U, 0, YARD_HEIGHT_U), point(HALF_YARD_U, 0, YARD_HEIGHT_U)] as const;
    yardEdge(...ends);
    yard(...ends);
    pennant.rotation = Math.sin(time * 5 + entity.id) * 0.1;
    pennant.scale.x = Math.cos(heading) < 0 ? -1 : 1;

    const me = game.pose(game.me);
    const behind = figure.pose.z - me.z;
    const hidesMe = Math.abs(me.x - figure.pose.x) < HALF_YARD_U && behind > 0.9 && behind < YARD_HEIGHT_U;
    sail.mesh.alpha = pole.alpha = ease(pole.alpha, hidesMe && openness > 0.3 ? 0.45 : 1, 8, seconds);
  };
};
