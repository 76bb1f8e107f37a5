import type { Logger } from "pino";
import { DEFAULT_SETTINGS } from "../../../server/config/settings.ts";
import { tuneGarbageCollector } from "../../../server/room/limits/memory.ts";
import type { WorldMap } from "../../../server/sim/index.ts";
import { attach, createRuntime } from "../../../server/startup/mount.ts";
import { COSTLY_SCENE } from "../costly-scene.ts";
import { listen } from "./listen.ts";
import { PATCH_RATE } from "./protocol.ts";

/** The largest scene has this many in one world, which is more than a world holds by default. */
const MOST_PLAYERS = 3000;

export interface Served {
  url: string;
  /** How many saves have been written so far. */
  saves?(): Promise<number>;
  entities?(): number;
  tickOf?(world: string): number | undefined;
  closeWorld?(world: string): Promise<void>;
}

export interface ServeOptions {
  log: Logger;
  dataDir: string;
  adminToken: string;
  /** How many the scene opens. */
  worlds: number;
  map?: WorldMap;
  costly?: boolean;
  adaptive?: boolean;
  onTick(ms: number, late: boolean): void;
}

/** Keelson with its default settings, so it saves each world to SQLite once a second. Unless it is `adaptive`, its patch rate is fixed. */
export async function serveKeelson({
  onTick,
  worlds,
  costly,
  adaptive = false,
  ...options
}: ServeOptions): Promise<Served> {
  // As `keelson serve` does.
  tuneGarbageCollector();
  const maxWorlds = Math.max(worlds, DEFAULT_SETTINGS.maxWorlds);
  const runtime = await createRuntime({
    ...options,
    ...(costly && COSTLY_SCENE),
    maxWorlds,
    maxPlayers: MOST_PLAYERS,
    patchRate: PATCH_RATE,
    adaptivePatchRate: adaptive,
    seed: 1,
  });
  const { meter, store, rooms } = runtime;
  // This listener is set before `attach`, whose metrics wrap the listener that they find.
  meter.onTick = onTick;
  return {
    url: await listen(options.log, (server) => attach(server, runtime).routes),
    entities: () => [...rooms.values()].reduce((sum, { live }) => sum + (live?.world.entities.size ?? 0), 0),
    tickOf: (world) => rooms.get(world)?.live?.world.tick,
    closeWorld: async (world) => rooms.get(world)?.close(),
    async saves() {
      const newest = await Promise.all([...rooms.keys()].map(async (world) => (await store.saves(world))[0]));
      return newest.reduce((sum, save) => sum + (save?.id ?? 0), 0);
    },
  };
}
