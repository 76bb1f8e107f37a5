import { execFile, execFileSync } from "node:child_process";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import fc from "fast-check";
import { SignJWT } from "jose";
import { beforeAll, expect, test } from "vitest";
import { metric } from "../support/harness.ts";
import { freePort } from "../support/ports.ts";
import { ADMIN_TOKEN, spawnServer, tempDir, until } from "../support/server.ts";
import { SOAK } from "../support/soak.ts";
import { behindProxy, freshDatabase, query } from "./postgres.ts";
import { startRedis } from "./programs.ts";

type Server = Awaited<ReturnType<typeof spawnServer>>;

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const SHOP = [fromRoot("generated/shop/shop-server.js")];
const JWT_SECRET = "a secret that is long enough for the tests";
const NAME = "'); select <b>1</b>; --";
const STARTING_COINS = 10;

const seed = Number(process.env.SEED ?? 1);
const kills = Number(process.env.KILLS ?? (SOAK ? 8 : 2));

// The shop starts many times, and does so in half the time without a TypeScript loader.
beforeAll(() => {
  const flags =
    "--noCheck --noResolve --rewriteRelativeImportExtensions --target es2023 --outDir generated/shop";
  const files = ["examples/shop-server.ts", "examples/shop.ts"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...files, ...flags.split(" ")], {
    cwd: fromRoot(""),
  });
});

const startShop = (env: Record<string, string>) =>
  spawnServer({ JWT_SECRET, JOINS_PER_MINUTE: "6000", ...env }, [], SHOP);

async function joinAsAna(server: Server) {
  const signing = new SignJWT({ sub: "ana" }).setProtectedHeader({ alg: "HS256" }).setExpirationTime("1h");
  const token = await signing.sign(new TextEncoder().encode(JWT_SECRET));
  return server.join({ token, name: NAME, reconnectMs: 0 });
}

/** Order n is for n coins. Undefined if it got no answer. */
async function order({ url }: Server, number: number) {
  const response = await fetch(`${url}/admin/worlds/harbour/commands/grant`, {
    method: "POST",
    headers: { authorization: `Bearer ${ADMIN_TOKEN}`, "idempotency-key": `order-${number}` },
    body: JSON.stringify({ account: "ana", coins: number }),
  }).catch(() => undefined);
  const body = await response?.json().catch(() => undefined);
  if (body && !body.result) expect(body.reason).toBe("unavailable");
  return body?.result as { coins: number; spent: number } | undefined;
}

const totalIn = async (sales: string) =>
  (await query(sales, "select coalesce(sum(price), 0)::integer as total from sales"))[0].total;

const SITES = {
  SQLite: async () => ({ size: 1, env: { DATA_DIR: tempDir() } }),
  PostgreSQL: async () => ({ size: 1, env: { DATABASE_URL: await freshDatabase() } }),
  "a cluster": async () => ({
    size: 2,
    env: { DATABASE_URL: await freshDatabase(), REDIS_URL: (await startRedis()).url },
  }),
};

test.for(Object.keys(SITES))(
  "on %s, through kills at random moments, each order is granted once and each sale counted once",
  async (site, { annotate }) => {
    const SALES_URL = await freshDatabase();
    const { size, env } = await SITES[site]();
    const start = async () => {
      const PORT = String(await freePort());
      return startShop({ ...env, SALES_URL, PORT, PUBLIC_ADDRESS: size > 1 ? `127.0.0.1:${PORT}` : "" });
    };
    const servers: Server[] = [];
    while (servers.length < size) servers.push(await start());
    const answers = new Map<number, { coins: number; spent: number }>();
    const unanswered: number[] = [];
    let [orders, resent] = [0, 0];

    for (const delay of fc.sample(fc.noBias(fc.nat(1500)), { seed, numRuns: kills })) {
      const game = await until(() => joinAsAna(servers[0]!).catch(() => undefined), 60_000);
      const worlds = await Promise.all(servers.map(({ url }) => metric(url, "keelson_worlds")));
      const owner = worlds.indexOf(1);
      let [alive, bought] = [true, false];
      const ordering = async (through: Server) => {
        while (alive) {
          const number = unanswered.pop() ?? ++orders;
          const answer = await order(through, number);
          if (answer) answers.set(number, answer);
          else resent += Number(unanswered.push(number) > 0);
          await pause(answer ? 0 : 50);
        }
      };
      const buying = async () => {
        while (alive) {
          const [{ ok }] = await Promise.all([game.act("buy", { item: "boards" }), pause(60)]);
          bought ||= ok;
        }
      };
      const answered = answers.size;
      const work = [buying(), ordering(servers[0]!), ordering(servers.at(-1)!), ordering(servers.at(-1)!)];
      // The random moment is counted from when orders and sales are both under way.
      await until(() => answers.size > answered && bought);
      await pause(delay);
      servers[owner]!.child.kill("SIGKILL");
      await servers[owner]!.exited;
      alive = false;
      servers[owner] = await start();
      await Promise.all(work);
    }

    for (const number of unanswered)
      answers.set(number, await until(() => order(servers[0]!, number), 60_000));
    const again = await Promise.all(
      [...answers.keys()].slice(0, 200).map((number) => order(servers.at(-1)!, number)),
    );
    expect(again).toEqual([...answers.values()].slice(0, 200));
    const { coins, spent } = await until(() => order(servers[0]!, orders + 1), 60_000);
    expect(coins + spent).toBe(STARTING_COINS + ((orders + 1) * (orders + 2)) / 2);
    expect(spent).toBeGreaterThan(0);
    expect(resent, "orders that a kill cut off").toBeGreaterThan(0);
    await expect.poll(() => totalIn(SALES_URL)).toBe(spent);
    await annotate(`${kills} kills, ${orders} orders, ${resent} sent again, ${spent / 2} sales`);
  },
);

test("sales made while the leaderboard is down reach it after a kill, though nobody comes back", async () => {
  const SALES_URL = await freshDatabase();
  const { url, proxy } = await behindProxy(SALES_URL);
  const first = await startShop({ SALES_URL: url });
  const game = await joinAsAna(first);
  await proxy.close();
  for (const item of ["oar", "boards", "wood_patch"])
    expect(await game.act("buy", { item })).toEqual({ ok: true });
  await until(async () => (await metric(first.url, "keelson_report_failures_total")) > 0);
  expect(await order(first, 1)).toMatchObject({ spent: 10 });
  first.child.kill("SIGKILL");
  await first.exited;
  expect(await totalIn(SALES_URL)).toBe(0);

  await startShop({ SALES_URL, DATA_DIR: first.dataDir });
  await expect
    .poll(() => query(SALES_URL, "select item from sales order by arrival"))
    .toEqual([{ item: "oar" }, { item: "boards" }, { item: "wood_patch" }]);
  const env = { ...process.env, SALES_URL };
  const { stdout } = await promisify(execFile)(process.execPath, [...SHOP, "top"], { env });
  expect(JSON.parse(stdout)).toEqual([{ player: NAME, spent: 10 }]);
});
