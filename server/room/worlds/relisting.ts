import { matchMaker } from "@colyseus/core";
import type { Runtime } from "../runtime.ts";
import { isShuttingDown } from "./directory.ts";
import { isClustered } from "./live-world.ts";

const RELIST_MS = 2000;

/**
 * Lists this process and its rooms again whenever Redis has lost them, until the returned function is called.
 * Nobody could join an unlisted world, and nobody else could open it either, since its lease is held.
 */
export function keepListed(runtime: Runtime): () => void {
  let busy = false;
  const timer = setInterval(async () => {
    if (busy || !isClustered(runtime) || isShuttingDown(runtime)) return;
    if (matchMaker.state !== matchMaker.MatchMakerState.READY) return;
    busy = true;
    try {
      // Forced, since Colyseus spaces these writes by the wall clock, which may step back.
      await Promise.all([matchMaker.restoreMissingRoomCaches(), matchMaker.stats.persist(true)]);
    } catch (err) {
      runtime.log.debug({ err }, "Could not check the list of rooms");
    } finally {
      busy = false;
    }
  }, RELIST_MS).unref();
  return () => clearInterval(timer);
}
