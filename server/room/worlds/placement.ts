import { performance } from "node:perf_hooks";
import { matchMaker } from "@colyseus/core";
import type { Presence } from "colyseus";
import { ROOM_NAME } from "../../../shared/protocol.ts";
import { isFull, isOutOfRoom } from "../limits/capacity.ts";
import type { Runtime } from "../runtime.ts";
import { type Load, rankProcesses } from "./process-ranking.ts";

/** The name starts with `$`, as the channels of Colyseus's rooms do, so that a Redis ACL which allows those allows this. */
export const LOAD_CHANNEL = "$keelson:load";

const REPORT_MS = 1000;
/** A report covers this many intervals, so that one slow save does not count for much. */
const REPORT_SPAN = 4;
/** How long a world's players take to arrive, and then to show in the reports. */
const NEW_WORLD_MS = 10_000;
const FORGET_MS = 60_000;

/** The option that carries the chosen process through Colyseus to `selectProcess`. No client can send a symbol. */
const CHOSEN = Symbol("chosen process");

type RoomOptions = Record<string, unknown> & { [CHOSEN]?: string };
type Message = { from: string } & ({ load: Load } | { placedOn: string });

/** Chooses the process of a cluster that opens a world. Each tells the others its load, and where it has placed worlds. */
export class Placement {
  readonly #runtime: Runtime;
  readonly #presence: Presence;
  /** Times are this process's own, so the machines' clocks need not agree. */
  readonly #loads = new Map<string, Load & { at: number }>();
  #placed: { processId: string; at: number }[] = [];
  #samples = [performance.eventLoopUtilization()];
  readonly #timer: NodeJS.Timeout;

  constructor(runtime: Runtime, presence: Presence) {
    this.#runtime = runtime;
    this.#presence = presence;
    void presence.subscribe(LOAD_CHANNEL, (message: Message) => {
      if (message.from !== matchMaker.processId) this.#note(message);
    });
    this.#timer = setInterval(() => this.#report(), REPORT_MS).unref();
  }

  /** Colyseus's `selectProcessIdToCreateRoom`. Colyseus keeps it for the life of the process, even after a shutdown. */
  readonly selectProcess = async (_: string, options: RoomOptions): Promise<string> =>
    options[CHOSEN] ?? (this.#runtime.closing ? undefined : await this.#choose([])) ?? matchMaker.processId;

  /** Opens a room on the best process, or on `first`. If that process turns out to be full, tries the next best. */
  async createRoom(options: RoomOptions, first?: string): Promise<{ roomId: string }> {
    const refused: string[] = [];
    let chosen = first ?? (await this.#choose(refused)) ?? matchMaker.processId;
    for (;;) {
      try {
        return await matchMaker.createRoom(ROOM_NAME, { ...options, [CHOSEN]: chosen });
      } catch (error) {
        refused.push(chosen);
        const next = isOutOfRoom(error) && (await this.#choose(refused));
        if (!next) throw error;
        chosen = next;
      }
    }
  }

  close(): void {
    clearInterval(this.#timer);
  }

  async #choose(except: string[]): Promise<string | undefined> {
    // Colyseus takes a process off this list when it stops, or is found dead.
    const processes = await matchMaker.stats.fetchAll();
    const now = performance.now();
    const candidates = processes.map(({ processId, roomCount }) => {
      const load = this.#loads.get(processId);
      return {
        processId,
        rooms: roomCount,
        load: load && { ...load, ageMs: now - load.at },
        newWorlds: this.#placed.filter((placed) => placed.processId === processId).length,
      };
    });
    const placedOn = rankProcesses(candidates).find((processId) => !except.includes(processId));
    if (placedOn) this.#tell({ from: matchMaker.processId, placedOn });
    return placedOn;
  }

  #report(): void {
    const [now, sample] = [performance.now(), performance.eventLoopUtilization()];
    const { utilization: busy } = performance.eventLoopUtilization(sample, this.#samples[0]);
    this.#samples = [...this.#samples, sample].slice(-REPORT_SPAN);
    this.#tell({ from: matchMaker.processId, load: { busy, full: isFull(this.#runtime) } });
    this.#placed = this.#placed.filter(({ at }) => now - at < NEW_WORLD_MS);
    for (const [processId, { at }] of this.#loads) if (now - at > FORGET_MS) this.#loads.delete(processId);
  }

  #tell(message: Message): void {
    this.#note(message);
    // Redis commands wait out an outage, so these messages would pile up and be stale when they were sent.
    if (!this.#runtime.outage()) void this.#presence.publish(LOAD_CHANNEL, message);
  }

  #note(message: Message): void {
    const at = performance.now();
    if ("load" in message) this.#loads.set(message.from, { ...message.load, at });
    else this.#placed.push({ processId: message.placedOn, at });
  }
}
