import { defineAction, definePlugin, definePrefab, pointArgs, targetArgs } from "../../kernel/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit } from "../items/index.ts";
import { tuning } from "./tuning.ts";
import { Helm, SteeringWheel, sailorOf, steerAt, takeWheel, whyNotSteer, whyNotTakeWheel } from "./wheel.ts";

/** @prefab steering_wheel A wheel from which one character steers the boat. */
const steeringWheel = definePrefab({
  name: "steering_wheel",
  build(wheel, tuning) {
    buildFitting(wheel, 0.5, tuning.burnSeconds.wheel);
    wheel.add(SteeringWheel);
  },
});

const take = defineAction({
  name: "take_wheel",
  args: targetArgs,
  target: { whyNot: whyNotTakeWheel },
  keepsPlace: true,
  run: ({ actor, target }) => takeWheel(actor, target),
});

const steer = defineAction({
  name: "steer",
  args: pointArgs,
  keepsPlace: true,
  whyNot: ({ actor }) => whyNotSteer(actor),
  run: ({ actor, args }) => steerAt(actor, args),
});

/** @prefab steering_wheel_kit An item that the action `place` turns into a `steering_wheel`. */
export const wheel = definePlugin({
  name: "wheel",
  needs: ["boats", "fittings"],
  tuning,
  components: [SteeringWheel],
  places: [Helm],
  prefabs: [steeringWheel, defineKit("steering_wheel")],
  actions: [take, steer],
  tags: ["steeringwheel", "turning_left"],
  reservedTags: ["steeringboat"],
  events: { set_heading: "self", playerstopturning: "self", stop_steering_boat: "viewers" },
  on: {
    stopturning(boat) {
      for (const each of boat.ridersWith(SteeringWheel)) sailorOf(each)?.emit("playerstopturning");
    },
  },
});
