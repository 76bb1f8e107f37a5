import type { Logger } from "pino";
import type { Settings } from "../config/settings.ts";
import type { WorldOptions } from "../sim/simulation.ts";
import type { Store } from "../store/index.ts";
import type { BanList } from "./ban-list.ts";
import type { Crashes } from "./crashes.ts";
import type { Watchdog } from "./faults/watchdog.ts";
import type { Authenticator } from "./identity.ts";
import type { MemoryBudget } from "./memory.ts";
import type { Meter } from "./meter.ts";
import type { WorldRoom } from "./world-room.ts";

/** What all the worlds of one process share. */
export interface Runtime {
  settings: Settings;
  /** The rules of every world, and the map and seed of new ones. */
  worlds: WorldOptions;
  /** The length of a new world's save, from which its memory is foreseen. */
  newWorldSaveBytes: number;
  store: Store;
  authenticator: Authenticator;
  bans: BanList;
  /** Stands for an address in the database. It is the same in every process. */
  hashAddress(address: string): string;
  memory: MemoryBudget;
  log: Logger;
  meter: Meter;
  /** Set to record each world's commands into this folder. */
  recordTo: string | undefined;
  /** The worlds of this process by name, from before they open until their last save is done. */
  rooms: Map<string, WorldRoom>;
  /** The worlds that have closed without their last save, so that a shutdown can say so. */
  unsaved: Set<string>;
  crashes: Crashes;
  watchdog: Watchdog;
  /** Set once a shutdown has begun. No world opens after that. */
  closing: boolean;
  /** What is wrong, while the other processes of a cluster cannot be reached. */
  outage(): string | undefined;
}
