import type { Logger } from "pino";
import type { Settings } from "../config/settings.ts";
import type { Watchdog } from "../host/faults/watchdog.ts";
import type { Budget } from "../host/scheduling/budget.ts";
import type { Identity } from "../host/session.ts";
import type { TransferRefusal } from "../host/travel.ts";
import type { Recorder } from "../recording/recorder.ts";
import type { Registry } from "../sim/kernel/plugins/registry.ts";
import type { Simulation } from "../sim/simulation.ts";
import type { Persister, Store } from "../store/index.ts";
import type { WorldTypes } from "../worlds/types.ts";
import type { BanList } from "./auth/ban-list.ts";
import type { Authenticator } from "./auth/identity.ts";
import type { OnReport } from "./backend/report-sender.ts";
import type { CrashBackoff } from "./limits/crash-backoff.ts";
import type { MemoryBudget } from "./limits/memory.ts";
import type { Origin } from "./limits/shares.ts";
import type { Meter } from "./meter.ts";
import type { Overload } from "./overload.ts";
import type { Ticker } from "./ticker.ts";

/** A world that this process holds, with what saves and records it. */
export interface LiveWorld {
  /** A rebuild replaces this with a copy. */
  world: Simulation;
  persister: Persister;
  recorder: Recorder | undefined;
}

/** What the limits on worlds know of one room. */
export interface Allocation {
  /** Undefined if an operator or the game's own server code opened the world. */
  opener: Origin | undefined;
  /** What every join is told, if `WORLDS` does not list the world and no operator has opened it. */
  unlisted?: Error | undefined;
  /** Whether the world had no save when it was opened. True until that is known. */
  isNew: boolean;
  /** The memory that it is expected to take. 0 until that has been granted. */
  bytes: number;
}

/** A world's room, as the rest of its process sees it. `WorldRoom` says what each member does. */
export interface LocalWorld {
  readonly roomId: string;
  readonly live: LiveWorld | undefined;
  readonly allocation: Allocation;
  readonly players: number;
  readonly holder: string | undefined;
  readonly soleOrigin: Origin | undefined;
  readonly closing: boolean;
  readonly idleSeconds: number;
  readonly seatsTaken: number;
  readonly transfersPending: number;
  keepAlive(): boolean;
  isSureToAdmit(key: string): boolean;
  findCharacter(key: string): Promise<"here" | "not here" | "no travel" | "stopped">;
  holdSeat(key: string, origin: Origin): boolean;
  receive(id: string): Promise<TransferRefusal | undefined>;
  checkRoomFor(identity: Identity, origin: Origin): void;
  kickBanned(): void;
  close(): Promise<void>;
}

/** What all the worlds of one process share. */
export interface Runtime {
  settings: Settings;
  /** Each world's rules and player limit, and its map and seed if it is new. */
  worldTypes: WorldTypes;
  /** What the plugins declare. It is the same for every world. */
  registry: Registry;
  onReport: OnReport | undefined;
  /** The length of a new world's save, from which its memory is estimated, by the pattern of its type. */
  newWorldSaveBytes: ReadonlyMap<string | undefined, number>;
  store: Store;
  authenticator: Authenticator;
  bans: BanList;
  /** The hash that stands for an address in the database. It is the same in every process. */
  hashAddress(address: string): string;
  memory: MemoryBudget;
  log: Logger;
  meter: Meter;
  /** Set to record each world's commands into this folder. */
  recordTo: string | undefined;
  /** The worlds of this process by name, from before they open until their last save is done. */
  rooms: Map<string, LocalWorld>;
  /** The worlds that have closed without their last save, so that a shutdown can say so. */
  closedUnsaved: Set<string>;
  crashes: CrashBackoff;
  watchdog: Watchdog;
  /** The time for commands, and the time for all else that plugins do in ticks. */
  commandsBudget: Budget;
  pluginsBudget: Budget;
  ticker: Ticker;
  overload: Overload;
  /** Set once a shutdown has begun. No world opens after that. */
  closing: boolean;
  /** What is wrong, while the other processes of a cluster cannot be reached. */
  outage(): string | undefined;
}
