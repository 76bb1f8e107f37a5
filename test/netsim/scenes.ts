import { type Entity, type Point, pushBoat, type Simulation, setRudderTarget, toWorld } from "keelson/sim";
import { Boat } from "../../server/sim/mechanics/boats/boat.ts";

export const SPEED_CAP = 10;
export const HOP_SPEED = 7.5;

export const spawnOn = (deck: Entity, prefab: string, local: Point, properties?: Record<string, unknown>) =>
  deck.world.spawn(prefab, { ...toWorld(deck, local), properties });

/** A boat at the speed cap, under four great sails. */
export function racingBoat(
  world: Simulation,
  at: Point,
  properties: Record<string, unknown> = {},
  prefab = "boat",
) {
  const boat = world.spawn(prefab, { ...at, properties });
  for (const z of [-0.6, -0.2, 0.2, 0.6]) spawnOn(boat, "malbatross_mast", { x: 0, z }, { open: true });
  pushBoat(boat, { x: SPEED_CAP, z: 0 });
  return boat;
}

/** Call each tick to keep a boat's rudder hard over. */
export const keepTurning = (boat: Entity) => setRudderTarget(boat, boat.get(Boat).rudder + 1);

export function percentile(values: number[], share: number) {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))]!;
}
