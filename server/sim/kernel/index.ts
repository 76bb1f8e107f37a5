// The plugin API. Built-in mechanics import the kernel through this file alone, and `keelson/sim` exports all of it.

export { z } from "zod";
export {
  type ActionName,
  type ActionResult,
  type Actions,
  OCCUPY_POSES,
  type OccupyPose,
  type Reason,
  type Reasons,
  type Targeted,
} from "../../../shared/actions.ts";
export type { GameEvents } from "../../../shared/events.ts";
export type { Fields, LeakState } from "../../../shared/fields.ts";
export { reframe, rootOf, toLocal, toWorld, worldPose } from "../../../shared/frames.ts";
export {
  bearing,
  clamp,
  crossesCircle,
  distance,
  length,
  MAX_PLATFORM_RADIUS_U,
  ORIGIN,
  type Point,
  type Pose,
  polar,
  TAU,
  towards,
  wrapAngle,
} from "../../../shared/geometry.ts";
export { isPoint, MAX_COORDINATE_U } from "../../../shared/limits.ts";
export {
  type Body,
  besideEdge,
  bodyAt,
  bodyInWorld,
  gapTo,
  isBeyond,
  keepInside,
  rimAt,
} from "../../../shared/shape/body.ts";
export { type Contact, contactOf, shoreContact } from "../../../shared/shape/contact.ts";
export { overhangs } from "../../../shared/shape/overhang.ts";
export { thicknessOf } from "../../../shared/shape/pieces.ts";
export { MAX_SHAPE_POINTS, type Polygons } from "../../../shared/shape/polygons.ts";
export type { Tag, Tags } from "../../../shared/tags.ts";
export {
  encodeTiles,
  type Terrain,
  type TerrainData,
  type TerrainKind,
  TILE_U,
} from "../../../shared/terrain.ts";
export { TICK_HZ, TICK_S, ticksIn } from "../../../shared/time.ts";
export { type Tuning, type TuningOverrides, type Tunings, tunable } from "../../../shared/tuning.ts";
export { trackPrevious, trackResizing } from "./changes/previous.ts";
export {
  type Action,
  defineAction,
  isBusy,
  offeredActions,
  perform,
  pointArgs,
  type Refusal,
  type Request,
  targetArgs,
} from "./commands/action.ts";
export { checkArgument } from "./commands/arguments.ts";
export { type BackendCommand, defineCommand } from "./commands/backend-command.ts";
export type { Report } from "./commands/ledger.ts";
export type { TransferFailure } from "./commands/travel.ts";
export {
  type Component,
  defineComponent,
  defineResource,
  type Frozen,
  type Motion,
  type Resource,
} from "./entities/component.ts";
export type { Entity } from "./entities/entity.ts";
export type { ServerEvents } from "./entities/events.ts";
export { fieldsOf, roundTo } from "./entities/fields.ts";
export { declaredVelocity } from "./entities/hooks.ts";
export { debugString, type EntitySnapshot, stateOf } from "./entities/inspect.ts";
export { definePrefab, type Prefab } from "./entities/prefab.ts";
export { entityId, tickNumber } from "./entities/references.ts";
export { announceTags } from "./entities/tags.ts";
export { defineTimer, type Timer } from "./entities/timers.ts";
export { definePlugin, type Plugin } from "./plugins/plugin.ts";
export { encloses, stow, unstow } from "./relations/limbo.ts";
export {
  amendPlace,
  askToLeave,
  definePlace,
  giveUpPlace,
  isPinned,
  lockPlace,
  type Occupancy,
  occupantAt,
  occupantsOf,
  occupy,
  type PlaceKind,
  type ReleaseCause,
  release,
  releaseAll,
  unlockPlace,
  whyNotBoard,
  whyNotOccupy,
} from "./relations/occupancy.ts";
export { coastsOf, landAt, nearestShores } from "./space/coasts.ts";
export { changeFrame } from "./space/frames.ts";
export { canPass, canReach, POST_RADIUS_U } from "./space/obstacles.ts";
export { type RayHit, raycast } from "./space/raycast.ts";
export { createBody, setShape, shapeOf, shapeText } from "./space/shapes.ts";
export type { SpawnOptions, World } from "./world.ts";
