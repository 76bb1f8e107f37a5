import { setTimeout as pause } from "node:timers/promises";
import { matchMaker } from "@colyseus/core";
import { ROOM_NAME, readRefusal } from "../../shared/protocol.ts";
import type { MapName } from "../sim/maps/built-in.ts";
import { Refused } from "./refusal.ts";

/** Longer than a dead owner's lease, so that one wait sees a world through a takeover. */
const OPEN_WAIT_MS = 8000;
const RETRY_MS = 200;

/** The key under which a new world's map reaches its room. It is taken out of whatever a client sends. */
export const MAP_OPTION = "$map";

/** Finds the one room of a world, on whichever process has it, and opens the world if none does. */
export class Directory {
  /** A burst of joins shares one search. */
  readonly #pending = new Map<string, Promise<string>>();

  async find(world: string): Promise<string | undefined> {
    const listing = await matchMaker.findOneRoomAvailable(ROOM_NAME, { world });
    if (!listing) return undefined;
    const alive =
      listing.processId === matchMaker.processId ||
      (await matchMaker.healthCheckProcessId(listing.processId));
    return alive ? listing.roomId : undefined;
  }

  /** Returns the room's id. `map` counts only for a world that does not exist yet. */
  open(world: string, map?: MapName): Promise<string> {
    let opening = this.#pending.get(world);
    if (!opening) {
      opening = this.#open(world, map).finally(() => this.#pending.delete(world));
      this.#pending.set(world, opening);
    }
    return opening;
  }

  async #open(world: string, map: MapName | undefined): Promise<string> {
    const deadline = performance.now() + OPEN_WAIT_MS;
    for (;;) {
      if (matchMaker.state === matchMaker.MatchMakerState.SHUTTING_DOWN) {
        throw new Refused("unavailable", "the server is shutting down");
      }
      try {
        return (
          (await this.find(world)) ??
          (await matchMaker.createRoom(ROOM_NAME, { world, [MAP_OPTION]: map })).roomId
        );
      } catch (error) {
        const { refusal, detail } = readRefusal(error instanceof Error ? error.message : "") ?? {
          refusal: "unavailable",
          detail: "the world could not be reached",
        };
        if (refusal !== "unavailable" || performance.now() > deadline) throw new Refused(refusal, detail);
        await pause(RETRY_MS);
      }
    }
  }
}
