import {
  Boat,
  Drag,
  lowerAnchor,
  setRudderTarget,
  takeWheel,
  velocityOf,
} from "../../../server/sim/index.ts";
import { landStroke } from "../../../server/sim/mechanics/rowing/oar.ts";
import { snapShut } from "../../../server/sim/mechanics/sails/mast.ts";
import { angleOf, degrees, length, radians } from "../../../shared/geometry.ts";
import { at, Cast, known, ORIGIN, playTimeline, setDepth, spawnBoat, spawnSailor, stage } from "../stage.ts";

const MASTS = { basic: "mast", malbatross: "malbatross_mast" };
const OARS = { basic: "oar", driftwood: "driftwood_oar", monkey: "monkey_oar", malbatross: "malbatross_oar" };

export function setVelocity(boat, speed, courseDegrees) {
  const { x, z } = at(courseDegrees, speed);
  Object.assign(boat.edit(Boat), { vx: x, vz: z });
  boat.wake(Boat);
}

function play(given) {
  const world = stage({ depth: given.water_depth });
  const cast = new Cast(world, {
    events: ["boat_start_moving", "boat_stop_moving", "anchor_lowered", "anchor_raised"],
  });
  const boat = cast.add("boat", spawnBoat(world, given.boat));
  const rudder = radians(given.rudder_deg ?? 0);
  boat.edit(Boat).rudder = Math.atan2(Math.sin(rudder), Math.cos(rudder));
  setRudderTarget(boat, rudder);
  setVelocity(boat, given.speed_u_per_s ?? 0, given.course_deg ?? 0);

  const sailor = spawnSailor(world, given.sailor);
  takeWheel(sailor, world.spawn("steering_wheel", ORIGIN));
  const masts = (given.open_sails ?? []).map((kind) =>
    world.spawn(known("sail", MASTS, kind), { ...ORIGIN, properties: { open: true } }),
  );
  const anchors = Array.from({ length: given.anchors ?? 0 }, (_, index) =>
    cast.add(`anchor${index + 1}`, world.spawn("anchor", ORIGIN)),
  );

  return playTimeline(world, given, cast, {
    // The recordings moved the boat before a tick's actions, and Keelson lands a stroke before the next tick's drag.
    runTick(tick, act) {
      if (tick > 0) world.step();
      act();
    },
    steps: {
      row({ oar = "basic", deg }) {
        const tool = world.spawn(known("oar", OARS, oar), boat.position);
        landStroke(boat, sailor, tool, radians(deg));
        world.remove(tool);
      },
      set_rudder_target: ({ deg }) => setRudderTarget(boat, radians(deg)),
      close_sails: () => masts.map(snapShut),
      anchor_drag_on: () => anchors.map((anchor) => anchor.add(Drag)),
      anchor_drag_off: () => anchors.map((anchor) => anchor.drop(Drag)),
      lower_anchor: () => anchors.some((anchor) => !lowerAnchor(anchor)),
      set_water_depth: setDepth(world),
    },
    row() {
      const { x, z } = velocityOf(boat);
      return {
        speed_u_per_s: length(x, z),
        course_deg: x === 0 && z === 0 ? null : degrees(angleOf(x, z)),
        rudder_deg: degrees(boat.get(Boat).rudder),
        x_u: boat.x,
        z_u: boat.z,
      };
    },
  });
}

export const boat_motion = {
  play,
  tolerance(given) {
    const falls = given.actions?.some((action) => action.do === "lower_anchor");
    const position = falls ? 0.2 : 0.05;
    const numbers = { speed_u_per_s: falls ? 0.1 : 0.01, x_u: position, z_u: position };
    return { ticks: 1, numbers: { ...numbers, course_deg: 0.1, rudder_deg: 0.1 } };
  },
};
