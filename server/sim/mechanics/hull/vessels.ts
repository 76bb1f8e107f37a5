import {
  checkArgument,
  definePrefab,
  type Entity,
  type Prefab,
  shapeOf,
  type Tuning,
  worldPose,
  z,
} from "../../kernel/index.ts";
import { Boat, Drifter } from "../boats/index.ts";
import { FlammableDeck } from "../fire/index.ts";
import { Spin, WalkablePlatform } from "../platforms/index.ts";
import { resetHealth } from "../vitals/index.ts";
import { Hull } from "./hull.ts";

/** Names a kind of hull: `wood`, `ancient`, `grass` or `ice`. Each has its numbers under the tuning's `hulls`. */
export type HullKind = keyof Tuning["hulls"];

const MATERIALS: Record<HullKind, string | null> = {
  wood: "wood",
  ancient: "wood",
  grass: "grass",
  ice: null,
};

export interface BoatOptions {
  radius?: number;
  capacity?: number;
  /** Radians a second that the deck turns. */
  spin?: number;
}

const anyKind = z.enum(Object.keys(MATERIALS));

/**
 * Makes an entity a boat with a hull and no fittings. Call it from a prefab's `build`, after `setShape` if the boat is
 * to have a shape. Throws for an unknown kind.
 *
 * Wood repairs a `wood` or `ancient` hull, grass repairs a `grass` hull, and nothing repairs `ice`. Every kind but
 * `ice` can burn. The options are a `radius` in u, a `capacity` in characters, and a `spin` in radians a second.
 */
export function buildBoat(boat: Entity, kind: HullKind, options: BoatOptions = {}): void {
  checkArgument(boat, "kind", anyKind, kind);
  const { radius, health, fireDamage, ...hull } = boat.world.tuning.hulls[kind];
  boat.radius = options.radius ?? (shapeOf(boat) ? boat.radius : radius);
  boat.add(WalkablePlatform, { capacity: options.capacity });
  const heading = worldPose(boat).rotation;
  boat.add(Boat, { rudder: heading, rudderTarget: heading });
  boat.add(Drifter);
  resetHealth(boat, health);
  boat.add(Hull, { ...hull, material: MATERIALS[kind] });
  if (kind !== "ice" && boat.world.hasPlugin("fire"))
    boat.add(FlammableDeck, { damagePerSecond: fireDamage });
  if (options.spin) boat.add(Spin, { radiansPerSecond: options.spin });
}

const properties = z.strictObject({
  capacity: z
    .int()
    .min(0)
    .optional()
    .describe("The most characters that the deck holds. If unset, only a `raft` has a limit"),
  spin: z.number().min(-10).max(10).optional().describe("How fast the deck turns, in rad/s"),
});

const vessel = (name: string, kind: HullKind): Prefab =>
  definePrefab({ name, properties, build: (boat, _, options) => buildBoat(boat, kind, options) });

/**
 * @prefab boat A round wooden boat with nothing on deck.
 * @prefab ancient_boat A round wooden boat with nothing on deck. It has more health than a `boat`, and takes less
 * damage.
 * @prefab grass_boat A round grass boat with nothing on deck. It never leaks, but it decays, and only `cut_grass`
 * repairs it.
 * @prefab ice_floe A small round boat of ice. It never leaks or burns, but it melts, and nothing repairs it.
 * @prefab raft A small round wooden boat for two, with nothing on deck.
 */
export const vesselPrefabs: Prefab[] = [
  vessel("boat", "wood"),
  vessel("ancient_boat", "ancient"),
  vessel("grass_boat", "grass"),
  vessel("ice_floe", "ice"),
  definePrefab({
    name: "raft",
    properties,
    build: (raft, { boat }, options) =>
      buildBoat(raft, "wood", { radius: boat.raftRadius, capacity: boat.raftCapacity, ...options }),
  }),
];
