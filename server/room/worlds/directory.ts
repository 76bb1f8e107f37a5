import { setTimeout as pause } from "node:timers/promises";
import { matchMaker } from "@colyseus/core";
import { ROOM_NAME } from "../../../shared/protocol.ts";
import type { MapName } from "../../sim/maps/built-in.ts";
import { IN_HANDOVER, Refused, SHUTTING_DOWN } from "../refusal.ts";
import type { LocalWorld, Runtime } from "../runtime.ts";
import { presenceProbe } from "./liveness.ts";
import type { Placement } from "./placement.ts";

/** Longer than a dead owner's lease, so that one wait sees a world through a takeover. */
const OPEN_WAIT_MS = 7500;
const RETRY_MS = 200;

const UNREACHED = "the world could not be reached";

/** The key under which a new world's map reaches its room. It is taken out of whatever a client sends. */
export const MAP_OPTION = "$map";

/** Finds the one room of a world, on whichever process has it, and opens the world if none does. */
export class Directory {
  readonly #runtime: Runtime;
  readonly #placement: Placement | undefined;
  /** A burst of joins shares one search. */
  readonly #pending = new Map<string, Promise<string>>();

  /** With no `placement`, the Colyseus server picks the process of a new world. */
  constructor(runtime: Runtime, placement?: Placement) {
    this.#placement = placement;
    this.#runtime = runtime;
  }

  /** The id of the world's room, if it answers. A listing with no room behind it is taken down. */
  async find(world: string): Promise<string | undefined> {
    const listing = await matchMaker.findOneRoomAvailable(ROOM_NAME, { world });
    if (!listing) return undefined;
    const { roomId, processId } = listing;
    let open: boolean | undefined;
    if (processId === matchMaker.processId) {
      const room = this.#runtime.rooms.get(world);
      open = room?.roomId === roomId ? room.keepAlive() : undefined;
    } else {
      open = await this.#askRemoteRoom(world, roomId, processId);
    }
    if (open === undefined) await matchMaker.driver.remove(roomId);
    return open ? roomId : undefined;
  }

  /** Returns the room's id. `map` counts only for a world that does not exist yet. */
  async open(world: string, map?: MapName, roomOptions: Record<string, unknown> = {}): Promise<string> {
    const deadline = performance.now() + OPEN_WAIT_MS;
    for (let shared = this.#pending.get(world); shared; shared = this.#pending.get(world)) {
      try {
        return await shared;
      } catch (error) {
        // The shared search began earlier, perhaps before an outage, so this caller may still have time to try.
        if (!(isTransient(error) || isCallerSpecific(error)) || performance.now() > deadline) throw error;
      }
    }
    const options = { ...roomOptions, world, [MAP_OPTION]: map };
    const opening = this.#open(world, options, deadline).finally(() => this.#pending.delete(world));
    this.#pending.set(world, opening);
    return opening;
  }

  /** The live worlds of every process, with their players. */
  async list(): Promise<{ name: string; players: number }[]> {
    const listings = await matchMaker.query({ name: ROOM_NAME });
    // A listing's own count includes seats that were reserved and never used.
    const worlds = await Promise.all(
      listings.map(({ roomId, metadata }) =>
        matchMaker.remoteRoomCall<LocalWorld, "players">(roomId, "players").then(
          (players) => [{ name: String(metadata?.world), players }],
          () => [],
        ),
      ),
    );
    return worlds.flat();
  }

  /** Calls `keepAlive` on another process's room. Undefined if it does not answer, or its process is found dead. */
  async #askRemoteRoom(world: string, roomId: string, processId: string): Promise<boolean | undefined> {
    // The health check takes down all the listings of a dead process, so that only one join waits for it.
    const answer = Promise.all([
      matchMaker.remoteRoomCall<LocalWorld, "keepAlive">(roomId, "keepAlive", []).catch(() => undefined),
      matchMaker.healthCheckProcessId(processId),
    ]);
    // Both calls take 2 s to give up. A wrong guess is harmless: the lease still refuses, and the room is listed again.
    for (;;) {
      const answered = await Promise.race([answer, pause(RETRY_MS)]);
      if (answered) return answered[0];
      const deserted = await Promise.race([answer.then(() => false), this.#isOwnerGone(world, processId)]);
      if (deserted) break;
    }
    // The dead process is excluded, or Colyseus might pick it to open the world again.
    await matchMaker.stats.excludeProcess(processId);
    return undefined;
  }

  /** Whether the process that lists a world has been killed, or has been frozen for a whole lease. */
  async #isOwnerGone(world: string, processId: string): Promise<boolean> {
    if (await presenceProbe.isGone(processId)) return true;
    return (await this.#runtime.store.timedLeases?.isHeld(world).catch(() => true)) === false;
  }

  async #open(world: string, options: Record<string, unknown>, deadline: number): Promise<string> {
    // A retry opens the world in this process, in case the process that was picked first is the problem.
    for (let here = false; ; here = true) {
      if (isShuttingDown(this.#runtime)) throw new Refused("unavailable", SHUTTING_DOWN);
      try {
        return (await this.find(world)) ?? (await this.#create(options, here)).roomId;
      } catch (error) {
        if (!isTransient(error) || performance.now() > deadline)
          throw Refused.in(error) ?? new Refused("unavailable", UNREACHED);
        await pause(RETRY_MS);
      }
    }
  }

  #create(options: Record<string, unknown>, here: boolean): Promise<{ roomId: string }> {
    if (this.#placement) return this.#placement.createRoom(options, here ? matchMaker.processId : undefined);
    return (here ? matchMaker.handleCreateRoom : matchMaker.createRoom)(ROOM_NAME, options);
  }
}

/** Whether a short wait may end a failure to open a world. */
function isTransient(error: unknown): boolean {
  const refused = Refused.in(error);
  return !refused || [IN_HANDOVER, SHUTTING_DOWN, UNREACHED].includes(refused.detail);
}

/** Whether a refusal may be meant only for the one who began the search. */
function isCallerSpecific(error: unknown): boolean {
  const refusal = Refused.in(error)?.refusal;
  return refusal === "too_many_worlds" || refusal === "unauthorized";
}

/** Whether Keelson is closing, or the Colyseus server that it is mounted in. */
export const isShuttingDown = ({ closing }: Runtime): boolean =>
  closing || matchMaker.state === matchMaker.MatchMakerState.SHUTTING_DOWN;

/** Whether worlds can be opened: the Colyseus server has started, and nothing is closing. */
export const isRunning = ({ closing }: Runtime): boolean =>
  !closing && matchMaker.state === matchMaker.MatchMakerState.READY;
