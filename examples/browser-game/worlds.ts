import type { Entity } from "keelson/client";

/** The demo's server names the second sea of the world `harbour` `harbour.frost`. */
export const isFrostSound = (world: string): boolean => world.endsWith(".frost");

export const isGate = (entity: Entity): boolean => entity.hasTag("keelson:gate");
