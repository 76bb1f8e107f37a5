import type { Server } from "@colyseus/core";
import type { Router } from "express";
import type { Logger } from "pino";
import { ROOM_NAME } from "../shared/protocol.ts";
import { readSettings, type Settings } from "./config/settings.ts";
import { routes } from "./http/routes.ts";
import { createLog } from "./log.ts";
import { Directory } from "./room/directory.ts";
import { type Authenticate, Doorman } from "./room/identity.ts";
import { Meter } from "./room/meter.ts";
import type { Runtime } from "./room/runtime.ts";
import { bindWorldRoom } from "./room/world-room.ts";
import { createWorld, type WorldOptions } from "./sim/simulation.ts";
import { openStore } from "./store/index.ts";

/** The settings are those of the environment, by their names in camel case. What is left out is read from it. */
export interface KeelsonOptions extends WorldOptions, Partial<Settings> {
  authenticate?: Authenticate;
  log?: Logger;
  /** A folder to record each world's commands into, for `keelson replay`. */
  record?: string;
}

export interface Mounted {
  /** `/healthz`, `/readyz`, `/metrics` and `/admin`, for the game's Express app. */
  routes: Router;
  /** Saves and closes every world, then the database. Rejects if a world could not be saved. */
  close(): Promise<void>;
}

/** @internal Checks the options, and opens what worlds share. */
export async function createRuntime(options: KeelsonOptions): Promise<Runtime> {
  const { map, seed, plugins, tuning, authenticate, log: givenLog, record, ...given } = options;
  const overrides = Object.entries(given).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...readSettings(process.env), ...Object.fromEntries(overrides) };
  const log = givenLog ?? createLog(settings.logLevel);
  const worlds = { map, seed, plugins, tuning };
  // A name clash or a bad map should stop start-up, and not the first join.
  createWorld(worlds);

  const store = await openStore({ dataDir: settings.dataDir, databaseUrl: settings.databaseUrl, log });
  const generated = await store.secret();
  const secrets =
    settings.jwtSecret === undefined ? ([generated] as const) : ([settings.jwtSecret, generated] as const);
  const doorman = new Doorman({ secrets, allowGuests: settings.allowGuests, authenticate });
  return {
    settings,
    worlds,
    store,
    doorman,
    log,
    meter: new Meter(),
    recordTo: record,
    rooms: new Map(),
    unsaved: new Set(),
  };
}

/** @internal */
export function attach(server: Server, runtime: Runtime): Mounted {
  const directory = new Directory();
  server.define(ROOM_NAME, bindWorldRoom(runtime, directory)).filterBy(["world"] as never);
  return {
    routes: routes(runtime, directory),
    async close() {
      server.removeRoomType(ROOM_NAME);
      await Promise.all([...runtime.rooms.values()].map((room) => room.close()));
      await runtime.store.close();
      if (runtime.unsaved.size > 0)
        throw new Error(`These worlds closed without their last save: ${[...runtime.unsaved].join(", ")}`);
    },
  };
}

/** Adds the room `world` to a Colyseus server, beside the game's own rooms. Call it before `listen`. */
export async function mount(server: Server, options: KeelsonOptions = {}): Promise<Mounted> {
  return attach(server, await createRuntime(options));
}
