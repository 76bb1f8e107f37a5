import { BUOY, LANTERN_GLOW, SWIRL_U, swirlArt } from "../art/gate.ts";
import { climateOf } from "../climates.ts";
import { polar, TAU } from "../maths.ts";
import { rimNear } from "../rims.ts";
import type { Look } from "../scene/figure.ts";

const BUOYS = 8;

/** A ring of lit buoys round a swirl, with the gate's name as its sign. The buoys are only drawn, and stop no boat. */
export const gate: Look = (figure) => {
  const { entity, game } = figure;
  const swirl = entity.outline ? undefined : figure.add("surface", swirlArt(climateOf(game.world).gateLight));
  swirl?.scale.set(entity.radius / SWIRL_U);
  const centre = { x: 0, z: 0, rotation: figure.pose.rotation };
  const buoys = Array.from({ length: BUOYS }, (_, n) => {
    const { x, z } = rimNear(entity, centre, polar(centre, ((n + 0.5) / BUOYS) * TAU, entity.radius));
    // On the surface, so that a hull passes over them.
    return {
      z,
      buoy: figure.add("surface", BUOY, x, z),
      glow: figure.add("surface", LANTERN_GLOW, x, z - 1.5),
    };
  });
  const sign = figure.addLabel("#ffe07a");
  return ({ time }) => {
    if (swirl) swirl.rotation = -time * 0.25;
    for (const [n, { z, buoy, glow }] of buoys.entries()) {
      buoy.y = z + Math.sin(time * 1.7 + n * 2) * 0.07;
      buoy.rotation = Math.sin(time * 1.3 + n) * 0.07;
      glow.alpha = 0.55 + 0.45 * Math.sin(time * 3 - (n / BUOYS) * TAU);
    }
    sign(entity.fields.name ?? "", 0);
  };
};
