import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Sqlite from "libsql";
import { pino } from "pino";
import { onTestFinished, vi } from "vitest";
import {
  openStore,
  Persister,
  type PersisterOptions,
  type SaveInfo,
  type Store,
} from "../../server/store/index.ts";

export const WORLD = "harbour";

/** An empty database of either kind, gone when the test ends. */
export interface Site {
  dataDir: string;
  databaseUrl?: string;
  /** Changes the database behind the store's back. Parameters are `$1`, `$2`… */
  tamper(text: string, values?: unknown[]): Promise<unknown>;
}

export type NewSite = () => Promise<Site>;

export function tempDir(): string {
  const dir = mkdtempSync(join(tmpdir(), "keelson-store-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export async function sqliteSite(): Promise<Site> {
  const dataDir = join(tempDir(), "not", "yet", "made");
  return {
    dataDir,
    async tamper(text, values = []) {
      const db = new Sqlite(join(dataDir, "keelson.db"), { timeout: 5000 });
      db.prepare(text.replaceAll("$", "?")).run(values);
      db.close();
    },
  };
}

/** Another program's connection to a site's SQLite file, closed when the test ends. */
export function outsider({ dataDir }: { dataDir: string }): Sqlite.Database {
  const db = new Sqlite(join(dataDir, "keelson.db"), { timeout: 5000 });
  onTestFinished(() => void db.close());
  return db;
}

export async function open(
  site: { dataDir: string; databaseUrl?: string },
  timeoutMs?: number,
): Promise<Store> {
  const store = await openStore({ ...site, timeoutMs, log: pino({ enabled: false }) });
  onTestFinished(() => store.close());
  return store;
}

export interface State {
  format: number;
  tick: number;
  /** Makes `load` refuse it. */
  fault?: string;
}

export function load(json: string): State {
  const state: State = JSON.parse(json);
  if (state.fault) throw Object.assign(new Error(`flagged ${state.fault}`), { fault: state.fault });
  return state;
}

const snapshotOf = (json: string) => ({ whole: () => [json] });

/** Opens and starts a world whose state the test changes at will. */
export async function play(store: Store, options: Partial<PersisterOptions<State>> = {}) {
  const errors: string[] = [];
  const log = pino({ level: "error" }, { write: (line) => errors.push(JSON.parse(line).msg) });
  const { persister, loaded } = await Persister.open({
    store,
    world: WORLD,
    owner: "one",
    log,
    load,
    ...options,
  });
  onTestFinished(() => persister.abandon());
  const state: State = { format: 1, tick: 0, ...loaded };
  const snapshot = vi.fn(() => JSON.stringify(state));
  const onLost = vi.fn<(reason: string) => void>();
  persister.start({ snapshot: () => snapshotOf(snapshot()), onLost });
  return { persister, loaded, state, snapshot, onLost, errors };
}

/** One clean run for each state. Closing at once leaves only its final save, so their ids count from 1. */
export async function seed(store: Store, ...states: Partial<State>[]): Promise<void> {
  for (const state of states) {
    const log = pino({ enabled: false });
    const { persister } = await Persister.open({ store, world: WORLD, owner: "seed", log, load: () => true });
    persister.start({
      snapshot: () => snapshotOf(JSON.stringify({ format: 1, tick: 0, ...state })),
      onLost: vi.fn(),
    });
    await persister.close();
  }
}

export function until(check: () => unknown): Promise<unknown> {
  return vi.waitFor(check, { timeout: 50_000, interval: 10 });
}

/** The ids of the saves that have this mark, newest first. */
export async function marked(store: Store, kept: SaveInfo["kept"]): Promise<number[]> {
  return (await store.saves(WORLD)).filter((save) => save.kept === kept).map(({ id }) => id);
}

export async function newestTick(store: Store): Promise<number | undefined> {
  return (await store.saves(WORLD))[0]?.tick;
}
