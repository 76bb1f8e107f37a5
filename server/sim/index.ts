// The entry point `keelson/sim`: a world with no sockets, and all that a plugin is written with.
// docs/reference/functions.md lists these by topic.

// Zones export nothing, but a game needs the types of their events.
import "./mechanics/zones/zone.ts";

export { CommandError, type CommandOptions } from "./backend-call.ts";
export * from "./deprecated.ts";
export * from "./kernel/index.ts";
export type { MapMaker, MapObject, WorldMap } from "./maps/map.ts";
export * from "./mechanics/anchor/index.ts";
export * from "./mechanics/boats/index.ts";
export * from "./mechanics/cage/index.ts";
export * from "./mechanics/fire/index.ts";
export * from "./mechanics/fittings/index.ts";
export * from "./mechanics/harbour/index.ts";
export * from "./mechanics/hull/index.ts";
export * from "./mechanics/items/index.ts";
export * from "./mechanics/locations/index.ts";
export * from "./mechanics/platforms/index.ts";
export * from "./mechanics/players/index.ts";
export * from "./mechanics/pools/index.ts";
export * from "./mechanics/rowing/index.ts";
export * from "./mechanics/sails/index.ts";
export * from "./mechanics/seats/index.ts";
export * from "./mechanics/sinking/index.ts";
export * from "./mechanics/vitals/index.ts";
export * from "./mechanics/walking/index.ts";
export * from "./mechanics/wheel/index.ts";
export * from "./mechanics/winch/index.ts";
export { SaveError } from "./saves/format.ts";
export { createWorld, loadWorld, type Rules, type Simulation, type WorldOptions } from "./simulation.ts";
export { type TransferOptions, transfer } from "./travel/transfer.ts";
