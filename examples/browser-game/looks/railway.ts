// The scenery of examples/train.ts.
import { SIGNPOST, STATION, trackArt } from "../art/railway.ts";
import type { Look } from "../scene/figure.ts";

export const track: Look = (figure) => {
  figure.add(figure.body("ground"), trackArt(Math.round(figure.entity.radius * 10) / 10));
  return undefined;
};

export const station: Look = (figure) => {
  figure.add(figure.body("ground"), STATION);
  return undefined;
};

/** A sign says its entity's name. */
export const sign: Look = (figure) => {
  figure.add("upright", SIGNPOST);
  const label = figure.addLabel("#ffffff");
  return () => label(figure.entity.fields.name ?? "", 1.9);
};
