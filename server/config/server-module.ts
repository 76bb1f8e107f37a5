import type { Routes } from "../http/game-routes.ts";
import type { Authenticate } from "../room/auth/identity.ts";
import type { OnReport } from "../room/backend/report-sender.ts";
import { importModule } from "./import-module.ts";
import { nearest, quote } from "./problems.ts";

/** What the module that a config file names as `server` may export. Each becomes the option of that name. */
export interface ServerModule {
  authenticate?: Authenticate;
  onReport?: OnReport;
  routes?: Routes;
}

const NAMES = ["authenticate", "onReport", "routes"] as const;

/** Imports a config file's `server` module, and checks its exports. */
export function loadServerModule(specifier: string, configPath: string): Promise<ServerModule> {
  return importModule("server", specifier, configPath, readExports);
}

function readExports({ default: whole, ...named }: Record<string, unknown>): ServerModule {
  // A CommonJS module's exports may be known only as its default export.
  const exports: Record<string, unknown> = { ...(typeof whole === "object" ? whole : {}), ...named };
  const given = NAMES.filter((name) => exports[name] !== undefined);
  for (const name of given)
    if (typeof exports[name] !== "function")
      throw new Error(`the export ${name} must be a function, not ${kindOf(exports[name])}`);

  // The module may export other things, for its tests. But a misspelt `authenticate` would let anyone in.
  const missing = NAMES.filter((name) => !given.includes(name));
  for (const [name, value] of Object.entries(exports)) {
    if (typeof value !== "function" || given.some((each) => each === name)) continue;
    const meant = nearest(name, missing);
    if (meant?.close) throw new Error(`unknown export ${quote(name)}; did you mean "${meant.word}"?`);
  }
  if (given.length === 0)
    throw new Error("the module must export at least one of authenticate, onReport and routes, by name");
  return Object.fromEntries(given.map((name) => [name, exports[name]]));
}

function kindOf(value: unknown): string {
  if (value === null) return "null";
  if (typeof value === "object") return Array.isArray(value) ? "an array" : "an object";
  return `a ${typeof value}`;
}
