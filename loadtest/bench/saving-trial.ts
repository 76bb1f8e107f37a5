import { mkdtemp, rm } from "node:fs/promises";
import { join } from "node:path";
import { pino } from "pino";
import { Checkpoint } from "../../server/sim/saves/checkpoint.ts";
import { loading } from "../../server/sim/simulation.ts";
import { finish } from "../../server/sim/slices.ts";
import { openStore, Persister, type Store } from "../../server/store/index.ts";
import { TICK_HZ } from "../../shared/time.ts";
import { pause } from "../waiting.ts";
import { HeadlessRegatta } from "./headless-regatta.ts";
import type { BenchSettings } from "./runner.ts";

const log = pino({ level: "error" });

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Saves a scene's world as a room would. */
async function keepSaved(store: Store, name: string, { world }: HeadlessRegatta): Promise<Persister> {
  const load = (json: string): unknown => finish(loading(json, world));
  const { persister } = await Persister.open({ store, world: name, owner: "the benchmark", log, load });
  const checkpoint = new Checkpoint(world);
  persister.start({
    snapshot() {
      checkpoint.update();
      return { whole: () => checkpoint.whole(), change: checkpoint.takeChange() };
    },
    onLost: () => undefined,
  });
  return persister;
}

/**
 * Plays worlds of one crewed boat in this process, with no sockets, and saves them to SQLite. Returns the share of a
 * core that all threads take outside the ticks, which is saving, leases, pruning and verifying.
 */
export async function measureSaving(
  worlds: number,
  seconds: number,
  { out, warmSeconds, signal }: BenchSettings,
): Promise<number> {
  console.error(`Running the saving of ${worlds} worlds`);
  const dataDir = await mkdtemp(join(out, "data-"));
  const store = await openStore({ dataDir, log });
  const scenes = Array.from({ length: worlds }, (_, seed) => new HeadlessRegatta(1, seed));
  const persisters: Persister[] = [];
  let tickSeconds = 0;
  let playing: NodeJS.Timeout | undefined;
  function playSecond(): void {
    const before = cpuSeconds();
    for (let tick = 0; tick < TICK_HZ; tick++) for (const scene of scenes) scene.time(1);
    tickSeconds += cpuSeconds() - before;
  }
  try {
    for (const [number, scene] of scenes.entries())
      persisters.push(await keepSaved(store, `world-${number}`, scene));
    playing = setInterval(playSecond, 1000);
    await pause(warmSeconds * 1000, signal);
    const [before, began] = [cpuSeconds() - tickSeconds, performance.now()];
    await pause(seconds * 1000, signal);
    if (signal.aborted) throw new Error("interrupted");
    if (persisters.some(({ health }) => health !== "ok")) throw new Error("saving failed or fell behind");
    return (cpuSeconds() - tickSeconds - before) / ((performance.now() - began) / 1000);
  } finally {
    clearInterval(playing);
    await Promise.all(persisters.map((persister) => persister.abandon()));
    await store.close();
    await rm(dataDir, { recursive: true, force: true });
  }
}
