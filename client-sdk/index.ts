// The entry point `keelson/client`, for Node and browsers.

export type {
  ActionName,
  ActionResult,
  Actions,
  OccupyPose,
  Reason,
  Reasons,
  Targeted,
  TargetedAction,
} from "../shared/actions.ts";
export type { GameEvents } from "../shared/events.ts";
export type { Fields, LeakState } from "../shared/fields.ts";
export type { Point, Pose } from "../shared/geometry.ts";
export type { ClientTuning } from "../shared/protocol.ts";
export type { Tag, Tags } from "../shared/tags.ts";
export { type Terrain, type TerrainData, type TerrainKind, TILE_U } from "../shared/terrain.ts";
export type { CameraAim } from "./boat-camera.ts";
export { type ConnectOptions, connect } from "./connect.ts";
export type { Entity } from "./entity.ts";
export { type ErrorCode, KeelsonError } from "./errors.ts";
export type { ClientEvents, ConnectionState } from "./events.ts";
export type { Game, NetworkStats } from "./game.ts";
export type { Prompt, Stack } from "./prompts.ts";
export type { Socket } from "./sockets.ts";
