import { DELIVERY_OPTION } from "../limits/capacity.ts";
import { poll } from "../poll.ts";
import type { Runtime } from "../runtime.ts";
import { type Directory, isRunning } from "../worlds/directory.ts";

const SEARCH_INTERVAL_MS = 1000;

/** A world that could not be opened, or was closed again to make room, is left alone for this long. */
const REOPEN_AFTER_MS = 15_000;

/**
 * Opens the worlds that a crash or a shutdown left with undelivered reports or transfers, until the returned function is
 * called. A world delivers them once it is open.
 */
export function keepDelivering(runtime: Runtime, directory: Directory): () => void {
  const { store, rooms, settings, meter, log } = runtime;
  const triedAt = new Map<string, number>();
  let isQuiet = false;

  /** A process with no worlds stops asking once nothing is on its way, so that an idle server leaves the database alone. */
  async function sendingWorlds(): Promise<string[]> {
    const isEmpty = rooms.size === 0;
    if (isQuiet && isEmpty) return [];
    const sending = await store.worldsSending();
    isQuiet = isEmpty && sending.length === 0;
    return sending.flatMap(({ name, isLeased }) => (isLeased ? [] : name));
  }

  async function search(): Promise<void> {
    if (!isRunning(runtime) || runtime.outage()) return;
    const isClosed = (world: string): boolean => !rooms.has(world);
    const withReports = runtime.onReport ? await store.worldsWithReports({ unleased: true }) : [];
    meter.closedWithReports = withReports.filter(isClosed).length;
    const closed = [...(await sendingWorlds()), ...withReports].filter(isClosed);
    for (const [world, at] of triedAt) if (performance.now() - at > REOPEN_AFTER_MS) triedAt.delete(world);
    for (const world of closed) {
      // No world is closed to make room for one that nobody is waiting to enter.
      if (!isRunning(runtime) || rooms.size >= settings.maxWorlds) return;
      if (triedAt.has(world)) continue;
      await directory.open(world, undefined, { [DELIVERY_OPTION]: true }).catch((err: unknown) => {
        if (isRunning(runtime))
          log.warn({ world, err }, "Could not open a world to deliver its reports or transfers");
      });
      triedAt.set(world, performance.now());
    }
  }

  return poll(SEARCH_INTERVAL_MS, log, "Could not look for undelivered reports or transfers", search);
}
