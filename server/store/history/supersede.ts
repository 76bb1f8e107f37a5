import { hostname } from "node:os";
import { whyNoRoomToCount } from "../../sim/saves/counters.ts";
import type { SaveKind } from "../database/tables.ts";
import { StoreError } from "../errors.ts";
import type { SaveInfo, Store } from "../store.ts";
import { fitToTravelLog } from "../travel/restoring.ts";
import { FOR_EVER } from "../travel/transfers.ts";
import { pack } from "./codec.ts";
import { explained, loadSave } from "./recover.ts";

/** The lease of `keelson saves` is short, since a command that is killed keeps players out until it ends. */
const LEASE_MS = 10_000;

/** Throws, as a persister's `load` does, for a save that the server could not load. */
export type Check = (json: string, world: string) => void | Promise<void>;

export interface Superseding {
  id: number;
  /** The save that was newest until now. It is never pruned. */
  superseded: number | undefined;
  /** What is lost or repeated because the save is older than the records of transfers, if it is. */
  loss?: string | undefined;
}

/** Copies an earlier save to be the newest. */
export async function rollBack(
  store: Store,
  world: string,
  id: number,
  check: Check,
  force = false,
): Promise<Superseding> {
  const source = (await store.saves(world)).find((save) => save.id === id);
  if (!source) throw new StoreError("not_found", `World "${world}" has no save ${id}`);
  const json = await loadSave(store, world, id, async (text) => {
    await check(text, world);
    return text;
  });
  return supersede(store, world, json, "rollback", force, source);
}

/** Adds a save from elsewhere as the newest, creating the world if need be. */
export async function importSave(
  store: Store,
  world: string,
  json: string,
  check: Check,
  force = false,
): Promise<Superseding> {
  await explained("The save to import", () => check(json, world));
  const problem = whyNoRoomToCount(JSON.parse(json));
  if (problem) throw new StoreError("invalid", `The save to import is refused: ${problem}`);
  return supersede(store, world, json, "import", force);
}

/** Deletes a world's saves for good, with the records of what has arrived in it. */
export async function deleteWorld(store: Store, world: string): Promise<void> {
  const lease = await store.lease(world, `keelson saves delete on ${hostname()}`, LEASE_MS);
  try {
    await lease.erase();
    await store.transfers.forget(lease, FOR_EVER, FOR_EVER);
    await store.characters.forget(await store.characters.accountsIn(world), world);
  } finally {
    await lease.release().catch(() => undefined);
  }
}

async function supersede(
  store: Store,
  world: string,
  json: string,
  kind: SaveKind,
  force: boolean,
  source?: SaveInfo,
): Promise<Superseding> {
  const packed = await pack(json);
  const hasReports = JSON.parse(json).ledger?.reports?.length > 0;
  const lease = await store.lease(world, `keelson saves ${kind} on ${hostname()}`, LEASE_MS);
  try {
    const [newest] = await store.saves(world);
    const { text, loss } = await fitToTravelLog(store, world, json, kind === "import");
    if (loss && !force)
      throw new StoreError("invalid", `${loss} Nothing has changed: add --force to go on all the same`);
    const save = text === json ? packed : await pack(text);
    if (source) await lease.clearDamage(source.id, null);
    if (newest) await lease.keep(newest.id, "superseded");
    // A rollback keeps its source's run, so that every run since then counts as lost.
    const id = await lease.write(save, kind, source?.run ?? 0, hasReports);
    // A failure is harmless: nothing is pruned until the world is opened, and opening marks the save too.
    await lease.markVerified(id).catch(() => undefined);
    return { id, superseded: newest?.id, loss };
  } finally {
    // The lease ends by itself, and an error here would hide whether the save was written.
    await lease.release().catch(() => undefined);
  }
}
