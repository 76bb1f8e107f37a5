// The process under test. It keeps a few worlds saved whatever fails, and prints what the store tells it.
import { createHash } from "node:crypto";
import { writeSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { layOut } from "../../server/sim/saves/changes.ts";
import { CHANGE_FORMAT } from "../../server/sim/saves/format.ts";
import type { Persister, Snapshot, Store } from "../../server/store/index.ts";
import type { Log } from "../../server/store/store.ts";

export interface WriterOptions {
  seed: number;
  worlds: string[];
  dataDir: string;
  databaseUrl?: string;
  /** The URL of the store's index module, which may be another build's. */
  storeModule: string;
}

export type Report =
  | { is: "saved"; world: string; id: number; tick: number; checksum: number }
  | { is: "opened"; world: string; tick: number }
  | { is: "closed"; world: string; tick: number }
  | { is: "refused"; world: string; reason: string }
  | { is: "logged"; world: string; reason: string }
  | { is: "health"; healthy: boolean };

const OWN_STORE = new URL("../../server/store/index.ts", import.meta.url).href;
const TIMEOUT_MS = 500;
const TIMING = { saveIntervalMs: 25, verifyIntervalMs: 200, leaseMs: 600, closeDeadlineMs: 800 };
const RETRY_MS = 50;
const MAX_NOISE_BYTES = 15_000;
/** Each tick gives one of this many entities a new cargo. */
const ENTITIES = 8;

const options: WriterOptions = JSON.parse(process.argv[2] ?? "");
const library: typeof import("../../server/store/index.ts") = await import(options.storeModule);
// An older build exports the class under another name.
const Opener: typeof Persister = library.Persister ?? Reflect.get(library, "Keeper");
const live = new Map<string, { persister: Persister; tick: number }>();
/** The worlds whose saves do not load, until this process ends. */
const spoiled = new Set<string>();

/** Written at once, so that a kill cannot take back a report. The pipe fills while its reader checks the database. */
function report(line: Report): void {
  for (;;) {
    try {
      return void writeSync(1, `${JSON.stringify(line)}\n`);
    } catch (error) {
      if (error.code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}
const ignore = () => undefined;
const log = {
  debug: ignore,
  info: ignore,
  warn: ignore,
  error: ({ world, reason = "" }: { world: string; reason?: string }) =>
    report({ is: "logged", world, reason }),
} as Log;

/** The entity that a tick changes, as that leaves it. */
function entityAt(world: string, tick: number): string {
  const noise = (outputLength: number) =>
    createHash("shake256", { outputLength }).update(`${options.seed} ${world} ${tick}`).digest();
  const cargo = noise(noise(4).readUInt32LE() % MAX_NOISE_BYTES).toString("base64");
  return JSON.stringify({ id: (tick + ENTITIES) % ENTITIES, cargo });
}

const entitiesAt = (world: string, tick: number): string[] =>
  Array.from({ length: ENTITIES }, (_, id) => entityAt(world, tick - ((tick - id + ENTITIES) % ENTITIES)));

function snapshot(world: string, tick: number): Snapshot | string {
  const head = (format: number) =>
    JSON.stringify({ format, tick, resources: { spoiled: spoiled.has(world) } });
  const whole = () => layOut(head(1), entitiesAt(world, tick));
  // An older build takes only the whole text.
  if (options.storeModule !== OWN_STORE) return whole().join("");
  return { whole, change: { parts: layOut(head(CHANGE_FORMAT), [entityAt(world, tick)]), idle: false } };
}

function load(world: string, json: string): number {
  const { tick, resources, entities } = JSON.parse(json);
  if (JSON.stringify(entities) !== `[${entitiesAt(world, tick)}]`)
    report({ is: "refused", world, reason: `what was read is not the world at tick ${tick}` });
  if (resources.spoiled) throw Object.assign(new Error("it is spoiled"), { fault: "damaged" });
  return tick;
}

/** An older build has the flag `healthy` in place of `health`. */
const isHealthy = (persister?: { health?: string; healthy?: boolean }): boolean =>
  persister?.healthy ?? persister?.health === "ok";

/** Reports each write that the store says has succeeded, which is all that a persister goes by. */
function observed(store: Store): Store {
  return {
    ...store,
    async lease(...args) {
      const lease = await store.lease(...args);
      const write = lease.write.bind(lease);
      lease.write = async (save, ...rest) => {
        const id = await write(save, ...rest);
        report({ is: "saved", world: lease.world, id, tick: save.tick, checksum: save.checksum });
        return id;
      };
      return lease;
    },
  };
}

async function retried<T>(world: string, work: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (error.code === "unavailable") report({ is: "logged", world, reason: error.message });
      else if (error.code !== "held") report({ is: "refused", world, reason: error.message });
      await sleep(RETRY_MS);
    }
  }
}

async function play(store: Store, world: string): Promise<void> {
  const { persister, loaded = 0 } = await retried(world, () =>
    Opener.open({ store, world, owner: "writer", log, load: (json) => load(world, json), ...TIMING }),
  );
  report({ is: "opened", world, tick: loaded });
  const state = { persister, tick: loaded };
  live.set(world, state);
  persister.start({
    snapshot: () => snapshot(world, ++state.tick) as Snapshot,
    onLost() {
      live.delete(world);
      void persister.abandon().then(() => play(store, world));
    },
  });
}

process.once("SIGTERM", async () => {
  const closing = [...live].map(async ([world, state]) => {
    await state.persister.close();
    report({ is: "closed", world, tick: state.tick });
  });
  await Promise.allSettled(closing);
  process.exit();
});
createInterface({ input: process.stdin })
  .on("line", (world) => spoiled.add(world))
  .on("close", () => process.exit(1));
setInterval(() => {
  const healthy = options.worlds.every((world) => isHealthy(live.get(world)?.persister));
  report({ is: "health", healthy });
}, RETRY_MS);

const store = observed(
  await retried("", () => library.openStore({ ...options, log, timeoutMs: TIMEOUT_MS })),
);
for (const world of options.worlds) void play(store, world);
