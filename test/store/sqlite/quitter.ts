// Keeps SQLite's thread inside one long statement, and ends the process in the way that it is told.
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { openSqlite } from "../../../server/store/sqlite/engine.ts";

const [dataDir, how] = process.argv.slice(2) as [string, string];
const { db } = await openSqlite(dataDir, how === "exit" || how === "throw" ? 30_000 : 100);
const statement = sql`
  select count(*) from (with recursive n(i) as (select 1 union all select i + 1 from n where i < 5e6) select i from n)`
  .execute(db)
  .catch(() => undefined);
// This thread is idle, so CPU time that passes is the statement's.
const before = process.cpuUsage();
while (process.cpuUsage(before).user < 50_000) await sleep(10);

process.exitCode = 7;
if (how === "exit") process.exit();
if (how === "throw") throw new Error("On purpose");
// The store gives up waiting, and then nothing keeps the process alive.
await statement;
if (how === "close") await db.destroy();
