import { faultOf, hasCode, reasonOf, StoreError } from "../errors.ts";
import type { Lease } from "../leases/lease.ts";
import type { Log, SaveInfo, Store } from "../store.ts";
import { damagedFrom } from "./chain.ts";

/** A chain may hold hundreds of changes, and each try is a load. After this many failures, only one in `STRIDE` is tried. */
const CLOSE_TRIES = 10;
const STRIDE = 60;

/** A plugin that writes keys which its schema lacks alters every save, and must not fill the disk with kept ones. */
const MAX_SUPERSEDED = 100;

/** Makes a world of a save's JSON, or throws an error whose `fault` says why it cannot. */
export type Load<T> = (json: string) => T | Promise<T>;

interface Recovered<T> {
  loaded: T;
  save: SaveInfo;
  /** Whether a newer save was passed over as damaged. */
  fellBack: boolean;
}

/** Loads the newest sound save. Undefined only if the world has never been saved. */
export async function recover<T>(
  store: Store,
  lease: Lease,
  load: Load<T>,
  log: Log,
): Promise<Recovered<T> | undefined> {
  const { world } = lease;
  const saves = await store.saves(world);
  let firstDamage: string | undefined;
  let brokenFrom = Number.POSITIVE_INFINITY;
  let failures = 0;
  for (const save of saves) {
    const isLandmark = save.kept === "verified" || (save.id - (save.base ?? save.id)) % STRIDE === 0;
    if (save.id >= brokenFrom || (failures >= CLOSE_TRIES && !isLandmark)) continue;
    try {
      const loaded = await loadSave(store, world, save.id, load);
      await lease.markVerified(save.id);
      const fellBack = firstDamage !== undefined;
      if (fellBack) log.error({ world, save: save.id, tick: save.tick }, "Fell back to an earlier save");
      return { loaded, save, fellBack };
    } catch (error) {
      if (!hasCode(error, "damaged")) throw error;
      firstDamage ??= reasonOf(error);
      log.error({ world, save: save.id, reason: reasonOf(error) }, "A save is damaged; it will be kept");
      failures++;
      brokenFrom = damagedFrom(error, save.id);
      await lease.keep(save.id, "damaged", brokenFrom);
      // A long run of damaged saves could outlast the lease.
      await lease.renew();
    }
  }
  if (firstDamage === undefined) return undefined;
  throw new StoreError(
    "damaged",
    `Every save of world "${world}" is damaged, so it was not opened; import a sound one. ${firstDamage}`,
  );
}

/** Keeps a save that loading has altered, since no later save will hold the original data. */
export async function keepOriginal(store: Store, lease: Lease, id: number, log: Log): Promise<void> {
  const { world } = lease;
  const kept = (await store.saves(world)).filter((save) => save.kept === "superseded");
  if (kept.length >= MAX_SUPERSEDED) {
    log.warn(
      { world, save: id },
      `Loading altered the save. It is not kept, since ${MAX_SUPERSEDED} are already`,
    );
    return;
  }
  await lease.keep(id, "superseded");
  log.warn(
    { world, save: id },
    `Loading altered the save, so it is kept: keelson saves rollback ${world} ${id}`,
  );
}

/** Reads a save and gives it to `load`. Every failure is a `StoreError` that names the save. */
export async function loadSave<T>(store: Store, world: string, id: number, load: Load<T>): Promise<T> {
  const json = await store.read(world, id);
  return explained(`Save ${id} of world "${world}"`, () => load(json));
}

const VERDICTS = {
  damaged: "is damaged",
  newer_format: "has a newer format",
  missing_plugin: "needs a missing plugin",
  plugin_refused: "is refused by a plugin",
  load_failed: "failed to load",
};

/** Runs the caller's loader, and turns what it throws into a `StoreError` about `subject`. */
export async function explained<T>(subject: string, load: () => T | Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const code = faultOf(cause) ?? "load_failed";
    throw new StoreError(code, `${subject} ${VERDICTS[code]}: ${reasonOf(cause)}`, { cause });
  }
}

/** See `Persister.uncleanOpens`. */
export function countUncleanOpens(run: number, recovered: Recovered<unknown> | undefined): number {
  // Earlier runs that died before their first save may still have handed out ids.
  if (!recovered) return run === 1 ? 0 : run;
  const { save, fellBack } = recovered;
  const opens = run - save.run;
  return opens === 1 && save.kind === "final" && !fellBack ? 0 : opens;
}
