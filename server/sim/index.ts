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
export { Anchor, anchorDepth, lowerAnchor, raiseAnchor } from "./anchor/anchor.ts";
export { pushBoat, velocityOf } from "./boats/boat.ts";
export { setBrake } from "./boats/halting.ts";
export { Drag, Sail } from "./boats/rigging.ts";
export { setRudderTarget } from "./boats/rudder.ts";
export {
  cagedIn,
  harvest,
  Occupiable,
  Occupier,
  putInCage,
  setOccupantType,
  whyNotCage,
} from "./cage/cage.ts";
export { Burnable, extinguish, ignite } from "./fire/burnable.ts";
export { igniteDeck } from "./fire/deck-fire.ts";
export { buildFitting } from "./fittings/fitting.ts";
export { puncture } from "./hull/damage.ts";
export { setDecay } from "./hull/hull.ts";
export { kelpTimeLeft, leakState, openLeak, setKelpTime } from "./hull/leak.ts";
export { Patch, patchLeak, Repairer, repairHull } from "./hull/patch.ts";
export { buildBoat } from "./hull/vessels.ts";
export { carried, give } from "./items/inventory.ts";
export { consume, defineItem } from "./items/item.ts";
export { defineKit } from "./items/kit.ts";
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
export { dynamicLocationOf, forgetLocation, locationOf, rememberLocation } from "./locations/locations.ts";
export type { MapObject, WorldMap } from "./maps/map.ts";
export { playersAboard, Spin, setFull, WalkablePlatform } from "./platforms/platform.ts";
export { Solid } from "./platforms/solid.ts";
export { platformUid, platformWithUid } from "./platforms/uids.ts";
export { buildPerson } from "./players/plugin.ts";
export { BathingPool, bathersOf, enterPool, leavePool, setPoolCapacity } from "./pools/pool.ts";
export { Boat, Drownable, Walker } from "./public-components.ts";
export { Oar } from "./rowing/oar.ts";
export { setSail } from "./sails/mast.ts";
export { SaveError } from "./saves/format.ts";
export { eject, Sittable, sittersOf, startOccupy } from "./seats/seat.ts";
export {
  occupySocketsOf,
  poseOfSocket,
  type Socket,
  setSockets,
  socketInWorld,
  socketsOf,
} from "./seats/sockets.ts";
export { createWorld, loadWorld, type Rules, type Simulation, type WorldOptions } from "./simulation.ts";
export { changeHealth, giveHealth, Health, setHealth } from "./vitals/health.ts";
export { disembark, disembarkPosition, embark, embarkPosition } from "./walking/embarker.ts";
export { cancelHop, holdDirection } from "./walking/walker.ts";
export { SteeringWheel, sailorOf, steerAt, steerHeading, takeWheel } from "./wheel/wheel.ts";
export { startLowering, startRaising, unloadWinch, Winch, winchDepth } from "./winch/winch.ts";
