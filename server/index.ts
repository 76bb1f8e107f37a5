// The entry point `keelson`: the server, and all of `keelson/sim` for its plugins.

export type { Settings } from "./config/settings.ts";
export type { Routes } from "./http/game-routes.ts";
export type { Account, Authenticate, Login } from "./room/auth/identity.ts";
export type { SendCommand } from "./room/backend/commands.ts";
export type { OnReport } from "./room/backend/report-sender.ts";
export * from "./sim/index.ts";
export { builtInMap } from "./sim/maps/built-in.ts";
export { type KeelsonOptions, type Mounted, mount } from "./startup/mount.ts";
export { type RunningServer, serve } from "./startup/serve.ts";
export { loadMap } from "./startup/world-options.ts";
export type { WorldTypeOptions } from "./worlds/types.ts";
