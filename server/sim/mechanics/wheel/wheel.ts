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

/** Lets one character at a time steer the boat that the entity stands on. */
export const SteeringWheel: Component<object, WheelHooks> = defineComponent<object, WheelHooks>({
  name: "steeringwheel",
  data: z.object({}),
  tags: { steeringwheel: true, occupied: (_, wheel) => sailorOf(wheel) !== undefined },
  changed(wheel) {
    if (whyCharred(wheel)) throwOff(wheel);
  },
  on: { onignite: throwOff },
});

/** Who is at a wheel, if anyone is. */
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

/** Puts a character at a wheel, from any distance. Refuses one that is taken or charred, or behind an obstacle. */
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
 * Orders a world heading, however small the change. With several wheels, the latest order wins. Refuses a sailor who
 * is not at a boat's wheel, and throws unless the heading is finite.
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

/** Steers at a world point, and refuses as `steerHeading` does. The boat's own centre is ignored; a bad point throws. */
export function steerAt(sailor: Entity, point: Point): Refusal {
  if (!isPoint(point)) throw new Error(`${sailor} cannot steer at the point (${point.x}, ${point.z})`);
  const centre = boatOf(sailor)?.position;
  return centre && distance(centre, point) > 1e-6
    ? steerHeading(sailor, bearing(centre, point))
    : whyNotSteer(sailor);
}
