import type { WorldMap } from "../../../server/sim/index.ts";
import type { Percentiles } from "../../stats/histogram.ts";

export type ServerKind = "keelson" | "empty" | "plain";

export const PATCH_RATE = 15;

/** Where the ferry is made, and where it arrives in each world. */
export const BERTH = { x: 100, z: 0 };

/** With the last three, the ferry's server joins a cluster. */
export interface FerryOptions {
  dataDir: string;
  adminToken: string;
  databaseUrl?: string;
  redisUrl?: string;
  publicAddress?: string;
}

/** What a server did between `open` and `close`. */
export interface ServerFigures {
  /** Process CPU time, of all threads, as a share of one core. */
  cpu: number;
  /** The most that was resident at any of the checks, a second apart. */
  rssMb: number;
  /** Each world's tick rate. */
  ticksPerSecond: number;
  /** Keelson's tick times include the patch. The plain room's do not, since Colyseus sends that from another timer. */
  tickMs: Percentiles;
  /** The share of ticks that took no longer than a tick, and the share that Keelson's meter calls late. */
  fit: number;
  late: number;
  saves: number;
}

/** The heap in use, and the entities of all worlds, which are most of what it can rightly grow with. */
export interface Heap {
  mb: number;
  entities: number;
}

/** How well a world kept to its clock. */
export interface Pace {
  /** From when each tick was due to when it began. */
  lateMs: Percentiles;
  ticksPerSecond: number;
}

export interface Logged {
  errors: number;
  warnings: number;
  /** The first few lines of each. */
  lines: string[];
}

/** What the benchmark asks a server's process. It answers one at a time. */
export interface ControlRequests {
  listen(options: {
    kind: ServerKind;
    dataDir: string;
    adminToken: string;
    worlds: number;
    /** What a new world is made from, unless its creator names a map. */
    map?: WorldMap;
    /** Makes new worlds from the costly player's scene. */
    costly?: boolean;
    /** Lets the server lower its patch rate when it is short of CPU. */
    adaptive?: boolean;
  }): Promise<string>;
  /** Starts the server of the rows on travel, in place of `listen`. */
  serveFerry(options: FerryOptions): Promise<string>;
  /** With a file name, the window is also profiled into that file. */
  open(profile: string | undefined): Promise<void>;
  close(): Promise<ServerFigures>;
  heapAfterGc(): Promise<Heap>;
  logged(): Promise<Logged>;
  /** The most ms between two ticks of a world since this was last asked. */
  longestGap(world: string): Promise<number>;
  watchPace(world: string): Promise<void>;
  /** Since `watchPace`. */
  pace(): Promise<Pace>;
  /** Resolves once the world is saved and closed. */
  closeWorld(world: string): Promise<void>;
}

export type ControlResponse = { value: unknown } | { error: string };
