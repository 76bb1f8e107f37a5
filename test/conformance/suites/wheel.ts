import {
  Boat,
  Burnable,
  ignite,
  release,
  SteeringWheel,
  sailorOf,
  setRudderTarget,
  steerAt,
  steerHeading,
  takeWheel,
} from "../../../server/sim/index.ts";
import { degrees, radians, wrapAngle } from "../../../shared/geometry.ts";
import { Cast, ORIGIN, playSequence, point, spawnBoat, spawnSailor, stage } from "../stage.ts";

function boatWithRudder(world, { rudder_deg = 0, boat_xz = [0, 0] }) {
  const boat = spawnBoat(world, "wood", point(boat_xz));
  boat.edit(Boat).rudder = wrapAngle(radians(rudder_deg));
  setRudderTarget(boat, radians(rudder_deg));
  return boat;
}

const order = (sailor, heading, at) =>
  at ? steerAt(sailor, point(at)) : steerHeading(sailor, radians(heading));
const targetOf = (boat) => degrees(boat.get(Boat).rudderTarget);

export const steering_heading = {
  play(given) {
    const world = stage();
    const cast = new Cast(world, { events: ["set_heading"] });
    const boat = boatWithRudder(world, given);
    const sailor = cast.add("sailor", spawnSailor(world, {}, boat.position));
    takeWheel(sailor, world.spawn("steering_wheel", boat.position));
    sailor.setTag("turning_left", given.left_turn_before ?? false);
    order(sailor, given.wanted_deg, given.point_xz);
    return {
      set_heading: cast.takeLog().length > 0,
      left_turn: sailor.hasTag("turning_left"),
      rudder_target_deg: targetOf(boat),
    };
  },
};

export const steeringwheel = {
  play(given) {
    const logs = (what) => (wheel, sailor) =>
      cast.log(`hook:${cast.nameOf(wheel)}.${what}(${cast.nameOf(sailor)})`);
    const logging = {
      name: "logging_wheel",
      hooks: [SteeringWheel.hooks({ onStartSteering: logs("start"), onStopSteering: logs("stop") })],
      build(wheel) {
        wheel.add(Burnable, { seconds: null });
        wheel.add(SteeringWheel);
      },
    };
    const world = stage({ prefabs: [logging] });
    const cast = new Cast(world, {
      tags: ["steeringboat", "occupied"],
      events: ["set_heading", "stop_steering_boat"],
    });
    const boat = boatWithRudder(world, given);
    const wheels = given.wheels.map((name) => cast.add(name, world.spawn("logging_wheel", ORIGIN)));
    const sailors = given.sailors.map((name) => cast.add(name, spawnSailor(world)));
    const present = (entities) => entities.filter((entity) => !entity.removed);

    const steps = {
      take_wheel: ({ who, wheel }) => void takeWheel(cast.get(who), cast.get(wheel)),
      steer: ({ who, deg, point_xz }) => !order(cast.get(who), deg, point_xz),
      release: ({ who }) => release(cast.get(who), "left"),
      interrupt: ({ who }) => release(cast.get(who), "interrupted"),
      ignite: ({ wheel }) => void ignite(cast.get(wheel)),
      remove_entity: ({ who, wheel }) => world.remove(cast.get(who ?? wheel)),
      remove_component: ({ wheel }) => cast.get(wheel).drop(SteeringWheel),
    };
    return playSequence(given, cast, steps, () => ({
      rudder_target_deg: targetOf(boat),
      sailor_of: Object.fromEntries(
        present(wheels).map((wheel) => [cast.nameOf(wheel), cast.nameOf(sailorOf(wheel))]),
      ),
      steering: present(sailors)
        .filter((sailor) => sailor.hasTag("steeringboat"))
        .map((sailor) => cast.nameOf(sailor)),
    }));
  },
};
