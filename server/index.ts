// The entry point `keelson`: the server, and all of `keelson/sim` for its plugins.

export type { Settings } from "./config/settings.ts";
export { type KeelsonOptions, type Mounted, mount } from "./mount.ts";
export type { Account, Authenticate, Login } from "./room/auth/identity.ts";
export type { SendCommand } from "./room/backend/commands.ts";
export type { OnReport } from "./room/backend/report-sender.ts";
export { type RunningServer, serve } from "./serve.ts";
export * from "./sim/index.ts";
export { loadMap } from "./world-options.ts";
