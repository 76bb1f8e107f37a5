import {
  bodyInWorld,
  type Component,
  defineComponent,
  defineTimer,
  keepInside,
  polar,
  TAU,
  z,
} from "../../kernel/index.ts";
import { markAsLitter } from "../items/index.ts";
import { playersAboard } from "../platforms/index.ts";
import { Health } from "../vitals/index.ts";
import { Hull } from "./hull.ts";

const WRECKAGE: Readonly<Record<string, { prefab: string; count: number }>> = {
  wood: { prefab: "boards", count: 3 },
  grass: { prefab: "cut_grass", count: 6 },
};

const Warn = defineTimer({
  name: "sinking.warn",
  run(boat) {
    for (const player of playersAboard(boat)) player.emit("onpresink");
    boat.startTimer(GoUnder, boat.world.tuning.sinking.sinkSeconds);
  },
});

const GoUnder = defineTimer({
  name: "sinking.go_under",
  run(boat) {
    const { world } = boat;
    const deck = bodyInWorld(boat);
    const wreckage = WRECKAGE[boat.find(Hull)?.material ?? ""];
    world.remove(boat);
    for (let piece = 0; wreckage && piece < wreckage.count; piece++) {
      const point = polar(deck, world.random.between(0, TAU), world.random.between(0, deck.radius / 2));
      markAsLitter(world.spawn(wreckage.prefab, keepInside(deck, point, 0)));
    }
  },
});

/** A boat has this from its death until it is gone. */
export const Sinking: Component<object> = defineComponent({
  name: "sinking",
  data: z.object({}),
  timers: [Warn, GoUnder],
  added(boat) {
    for (const rider of boat.riders) rider.emit("abandon_ship");
    boat.startTimer(Warn, boat.world.tuning.sinking.warnSeconds);
  },
  // Health that is given back would revive a creature, but this boat goes down all the same.
  changed(boat) {
    if (!boat.find(Health)?.value) return;
    boat.edit(Health).value = 0;
    boat.addTag("dead");
  },
});
