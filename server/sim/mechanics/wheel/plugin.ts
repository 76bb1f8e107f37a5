import type { Entity } from "../../kernel/index.ts";
import { defineAction, definePlugin, definePrefab, pointArgs, targetArgs } from "../../kernel/index.ts";
import { buildFitting } from "../fittings/index.ts";
import { defineKit } from "../items/index.ts";
import { tuning } from "./tuning.ts";
import { Helm, SteeringWheel, sailorOf, steerAt, takeWheel, whyNotSteer, whyNotTakeWheel } from "./wheel.ts";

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

function keepSteeringTag(sailor: Entity, tag: string): void {
  if (tag === "steeringboat") sailor.setTag(tag, sailor.occupying?.kind === Helm);
}

export const wheel = definePlugin({
  name: "wheel",
  needs: ["boats", "fittings"],
  tuning,
  components: [SteeringWheel],
  places: [Helm],
  prefabs: [steeringWheel, defineKit("steering_wheel")],
  actions: [take, steer],
  tags: ["steeringwheel", "steeringboat", "turning_left"],
  events: { set_heading: "self", playerstopturning: "self", stop_steering_boat: "viewers" },
  on: {
    tag_added: keepSteeringTag,
    tag_removed: keepSteeringTag,
    stopturning(boat) {
      for (const each of boat.ridersWith(SteeringWheel)) sailorOf(each)?.emit("playerstopturning");
    },
  },
});
