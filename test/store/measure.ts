// Prints what one save costs, on Linux:
// npx tsx test/store/measure.ts MEGABYTES SAVES [URL of a scratch PostgreSQL database]
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pino } from "pino";
import { pack } from "../../server/store/codec.ts";
import { openStore } from "../../server/store/index.ts";

const [megabytes = "1.5", count = "200", databaseUrl] = process.argv.slice(2);
const saves = Number(count);
const entity = (id: number) => ({
  id,
  prefab: ["player", "boat", "chair", "anchor"][id % 4],
  place: { platform: id >> 4, x: Math.sin(id) * 4, z: Math.cos(id) * 4 },
  tags: ["cansit", "burnable"],
  health: { current: id % 200, max: 200 },
});
const length = Math.round((Number(megabytes) * 1e6) / JSON.stringify(entity(5001)).length);
const json = JSON.stringify({ format: 1, tick: 1, entities: Array.from({ length }, (_, id) => entity(id)) });

// The event loop's own figure also counts time that the thread spent waiting for a core.
const mainThreadMs = (): number =>
  Number.parseInt(readFileSync("/proc/thread-self/schedstat", "utf8"), 10) / 1e6;

const dataDir = mkdtempSync(join(tmpdir(), "keelson-measure-"));
const store = await openStore({ dataDir, databaseUrl, log: pino({ enabled: false }) });
const lease = await store.lease("measure", "measure", 600_000);
const start = { at: performance.now(), main: mainThreadMs(), cpu: process.cpuUsage() };
for (let n = 1; n <= saves; n++) {
  await lease.write(await pack(json), "auto", 1);
  if (n % 10 === 0) await lease.prune();
}
const { user, system } = process.cpuUsage(start.cpu);
const each = (totalMs: number): number => Number((totalMs / saves).toFixed(1));
console.log({
  mainThreadMs: each(mainThreadMs() - start.main),
  cpuMs: each((user + system) / 1000),
  elapsedMs: each(performance.now() - start.at),
  bytes: json.length,
  storedBytes: (await store.saves("measure"))[0]?.storedBytes,
  sqliteBytes: readdirSync(dataDir).reduce((sum, name) => sum + statSync(join(dataDir, name)).size, 0),
  residentBytes: process.memoryUsage.rss(),
});
await lease.release();
await store.close();
rmSync(dataDir, { recursive: true });
