import type { Component, Entity, PlaceKind, Point, Refusal } from "../../kernel/index.ts";
import {
  bearing,
  canPass,
  defineComponent,
  definePlace,
  distance,
  isPoint,
  occupantAt,
  occupy,
  release,
  z,
} from "../../kernel/index.ts";
import { Boat, boatOf, setRudderTarget, turnNeeded } from "../boats/index.ts";
import { whyCharred } from "../fire/index.ts";
import { leapTo } from "../walking/index.ts";

const SLOT = "helm";

export interface WheelHooks {
  onStartSteering(wheel: Entity, sailor: Entity): void;
  onStopSteering(wheel: Entity, sailor: Entity): void;
}

/**
 * Makes an entity a wheel, from which one character at a time can steer the boat that it stands on.
 *
 * The sailor is held at the wheel. Letting go stops the rudder where it is, but moving straight to another wheel does
 * not. A wheel that catches fire throws its sailor off.
 *
 * A prefab can give the hooks `onStartSteering(wheel, sailor)` and `onStopSteering(wheel, sailor)`.
 */
export const SteeringWheel: Component<object, WheelHooks> = defineComponent<object, WheelHooks>({
  name: "steeringwheel",
  data: z.object({}),
  tags: { steeringwheel: true, occupied: (_, wheel) => sailorOf(wheel) !== undefined },
  changed(wheel) {
    if (whyCharred(wheel)) throwOff(wheel);
  },
  on: { onignite: throwOff },
});

/** Returns the character who is at a wheel, or undefined if nobody is. */
export const sailorOf = (wheel: Entity): Entity | undefined => occupantAt(wheel, SLOT);

function throwOff(wheel: Entity): void {
  const sailor = sailorOf(wheel);
  if (!sailor) return;
  release(sailor, "evicted");
  sailor.emit("stop_steering_boat");
}

export const Helm: PlaceKind = definePlace({
  name: "wheel",
  requires: SteeringWheel,
  tags: { steeringboat: true },
  taken(sailor, { host: wheel }) {
    leapTo(sailor, wheel, sailor.world.tuning.seats.hopTicks, "on");
    wheel.hooks(SteeringWheel).onStartSteering?.(wheel, sailor);
  },
  released(sailor, { host: wheel }, cause) {
    if (!sailor.removed) sailor.removeTag("turning_left");
    wheel.hooks(SteeringWheel).onStopSteering?.(wheel, sailor);
    const boat = boatOf(wheel);
    if (boat && cause !== "switched") setRudderTarget(boat, boat.get(Boat).rudder);
    if (cause === "host_removed") sailor.emit("stop_steering_boat");
  },
});

export function whyNotTakeWheel(wheel: Entity, sailor?: Entity): Refusal {
  if (!wheel.has(SteeringWheel)) return "wrong_target";
  return whyCharred(wheel) ?? ((sailorOf(wheel) ?? sailor) === sailor ? undefined : "occupied");
}

/**
 * Puts a character at a wheel, from any distance. Refuses with `wrong_target`, `occupied`, `burning`, `burnt`, or
 * `blocked` if an obstacle is in the way, or as `occupy` does.
 */
export function takeWheel(sailor: Entity, wheel: Entity): Refusal {
  if (sailorOf(wheel) === sailor) return undefined;
  const refusal = whyNotTakeWheel(wheel);
  if (refusal) return refusal;
  if (!canPass(sailor, wheel.platform, wheel)) return "blocked";
  return occupy(sailor, { kind: Helm, host: wheel, slot: SLOT });
}

export function whyNotSteer(sailor: Entity): Refusal {
  if (sailor.occupying?.kind !== Helm) return "not_steering";
  return boatOf(sailor) ? undefined : "not_aboard";
}

/**
 * Has the sailor at a wheel order a heading, in radians in the world's frame. If a boat has several wheels, the latest
 * order wins.
 *
 * Every order counts, however small the change. `set_heading` fires only if the order's direction differs from the
 * rudder's by 0.1 or more in x or z. Refuses with `not_steering` or `not_aboard`, and throws unless the heading is
 * finite.
 */
export function steerHeading(sailor: Entity, heading: number): Refusal {
  if (!Number.isFinite(heading)) throw new Error(`${sailor} cannot steer: the heading is ${String(heading)}`);
  const boat = boatOf(sailor);
  const refusal = whyNotSteer(sailor);
  if (refusal || !boat) return refusal;
  const turn = turnNeeded(boat, heading);
  setRudderTarget(boat, heading);
  if (turn === 0) return undefined;
  sailor.setTag("turning_left", turn < 0);
  sailor.emit("set_heading");
  return undefined;
}

/**
 * Has the sailor at a wheel order the heading from the boat's centre to a world point.
 *
 * An order at the centre itself is ignored. Refuses as `steerHeading` does, and throws for a bad point.
 */
export function steerAt(sailor: Entity, point: Point): Refusal {
  if (!isPoint(point)) throw new Error(`${sailor} cannot steer at the point (${point.x}, ${point.z})`);
  const centre = boatOf(sailor)?.position;
  return centre && distance(centre, point) > 1e-6
    ? steerHeading(sailor, bearing(centre, point))
    : whyNotSteer(sailor);
}
