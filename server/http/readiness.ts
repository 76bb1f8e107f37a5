import type { RequestHandler } from "express";
import { SHUTTING_DOWN, withTimeout } from "../room/refusal.ts";
import type { Runtime } from "../room/runtime.ts";
import { isShuttingDown } from "../room/worlds/directory.ts";

const PING_WAIT_MS = 2000;

/** `/readyz`: whether this process should be sent players, and if not, why. Anyone may ask, so the answer names no world. */
export function readiness(runtime: Runtime): RequestHandler {
  /** Requests share a ping, so that they cannot crowd out the saves. */
  let ping: Promise<void> | undefined;

  async function problems(): Promise<string[]> {
    if (isShuttingDown(runtime)) return [SHUTTING_DOWN];
    ping ??= runtime.store.ping().finally(() => {
      ping = undefined;
    });
    const database = await withTimeout(PING_WAIT_MS, ping).catch(() => "the database does not answer");
    const failing = [...runtime.rooms.values()].filter(
      ({ live }) => live?.persister.health === "failing",
    ).length;
    const saving = failing > 0 && `saving is failing or late in ${failing} of ${runtime.rooms.size} worlds`;
    return [database, saving, runtime.outage()].filter((problem) => typeof problem === "string");
  }

  return async (_, response) => {
    const found = await problems();
    response.status(found.length > 0 ? 503 : 200).json({ ok: found.length === 0, problems: found });
  };
}
