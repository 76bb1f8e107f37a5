import { z } from "zod";
import type { Tuning } from "../../../../shared/tuning.ts";
import { checkArgument } from "../../kernel/arguments.ts";
import type { Entity } from "../../kernel/entity.ts";
import { definePrefab, type Prefab } from "../../kernel/prefab.ts";
import { Boat } from "../boats/boat.ts";
import { Drifter } from "../boats/drifting.ts";
import { FlammableDeck } from "../fire/deck-fire.ts";
import { Spin, WalkablePlatform } from "../platforms/platform.ts";
import { giveHealth } from "../vitals/health.ts";
import { Hull } from "./hull.ts";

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

/** Makes an entity a bare boat. Call it from a prefab's `build`. Throws for an unknown kind. */
export function buildBoat(boat: Entity, kind: HullKind, options: BoatOptions = {}): void {
  checkArgument(boat, "kind", z.enum(Object.keys(MATERIALS)), kind);
  const { radius, health, fireDamage, ...hull } = boat.world.tuning.hulls[kind];
  boat.radius = options.radius ?? radius;
  boat.add(WalkablePlatform, { capacity: options.capacity });
  boat.add(Boat, { rudder: boat.rotation, rudderTarget: boat.rotation });
  boat.add(Drifter);
  giveHealth(boat, health);
  boat.add(Hull, { ...hull, material: MATERIALS[kind] });
  if (kind !== "ice") boat.add(FlammableDeck, { damagePerSecond: fireDamage });
  if (options.spin) boat.add(Spin, { radiansPerSecond: options.spin });
}

const properties = z.strictObject({
  capacity: z.int().min(0).optional(),
  spin: z.number().min(-10).max(10).optional(),
});

const vessel = (name: string, kind: HullKind): Prefab =>
  definePrefab({ name, properties, build: (boat, _, options) => buildBoat(boat, kind, options) });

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
