// The entry point `keelson/sim`: a world with no sockets, and all that a plugin is written with.
// docs/plugins.md and docs/mechanics.md describe these by topic.

export { z } from "zod";
export type {
  ActionName,
  ActionResult,
  Actions,
  OccupyPose,
  Reason,
  Reasons,
  Targeted,
} from "../../shared/actions.ts";
export type { GameEvents } from "../../shared/events.ts";
export type { Fields, LeakState } from "../../shared/fields.ts";
export { toLocal, toWorld } from "../../shared/frames.ts";
export { bearing, distance, type Point, type Pose, polar, towards } from "../../shared/geometry.ts";
export type { Tag, Tags } from "../../shared/tags.ts";
export {
  encodeTiles,
  type Terrain,
  type TerrainData,
  type TerrainKind,
  TILE_U,
} from "../../shared/terrain.ts";
export { TICK_HZ, TICK_S } from "../../shared/time.ts";
export type { Tuning, TuningOverrides } from "../../shared/tuning.ts";
export {
  type Action,
  defineAction,
  offeredActions,
  perform,
  pointArgs,
  type Refusal,
  type Request,
  targetArgs,
} from "./kernel/action.ts";
export { type Component, defineComponent, defineResource, type Resource } from "./kernel/component.ts";
export type { Entity } from "./kernel/entity.ts";
export type { ServerEvents } from "./kernel/events.ts";
export { fieldsOf } from "./kernel/fields.ts";
export { debugString, type EntitySnapshot, stateOf } from "./kernel/inspect.ts";
export { stow, unstow } from "./kernel/limbo.ts";
export {
  definePlace,
  type Occupancy,
  occupy,
  type PlaceKind,
  type ReleaseCause,
  release,
} from "./kernel/occupancy.ts";
export { definePlugin, type Plugin } from "./kernel/plugin.ts";
export { definePrefab, type Prefab } from "./kernel/prefab.ts";
export { defineTimer, type Timer } from "./kernel/timers.ts";
export type { SpawnOptions, World } from "./kernel/world.ts";
export type { MapObject, WorldMap } from "./maps/map.ts";
export * from "./mechanics/anchor/index.ts";
export * from "./mechanics/boats/index.ts";
export * from "./mechanics/cage/index.ts";
export * from "./mechanics/fire/index.ts";
export * from "./mechanics/fittings/index.ts";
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
