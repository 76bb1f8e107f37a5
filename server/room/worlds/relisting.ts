import { matchMaker } from "@colyseus/core";
import { poll } from "../poll.ts";
import type { Runtime } from "../runtime.ts";
import { isRunning } from "./directory.ts";
import { isClustered } from "./live-world.ts";

const RELIST_MS = 2000;

/**
 * Lists this process and its rooms again whenever Redis has lost them, until the returned function is called.
 * Nobody could join an unlisted world, and nobody else could open it either, since its lease is held.
 */
export function keepListed(runtime: Runtime): () => void {
  return poll(RELIST_MS, runtime.log, "Could not check the list of rooms", async () => {
    if (!isClustered(runtime) || !isRunning(runtime)) return;
    // The write is forced, since Colyseus spaces these writes by the wall clock, which may step back.
    await Promise.all([matchMaker.restoreMissingRoomCaches(), matchMaker.stats.persist(true)]);
  });
}
