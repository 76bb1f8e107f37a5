// The shop's backend: a leaderboard of the biggest spenders, in the PostgreSQL database at SALES_URL.
// With the argument `top` it prints the leaderboard, and otherwise it runs the game.
import { serve, z } from "keelson";
import pg from "pg";
import shop from "./shop.ts";

const sale = z.object({ account: z.string(), player: z.string(), item: z.string(), price: z.int() });

const database = new pg.Pool({ connectionString: process.env.SALES_URL });
// An idle connection that breaks is replaced at the next query.
database.on("error", () => {});
await database.query(`
  create table if not exists sales (
    id text primary key, arrival bigserial, world text, account text, player text, item text, price integer
  )`);

if (process.argv[2] === "top") {
  const { rows } = await database.query(`
    select (array_agg(player order by arrival desc))[1] as player, sum(price)::integer as spent
    from sales group by account order by spent desc limit 10`);
  console.log(JSON.stringify(rows));
  await database.end();
} else {
  const server = await serve({
    plugins: [shop],
    async onReport({ world, id, name, data }) {
      if (name !== "sold") return;
      const { account, player, item, price } = sale.parse(data);
      // A report may come twice, and the primary key counts it once.
      await database.query(
        `insert into sales (id, world, account, player, item, price) values ($1, $2, $3, $4, $5, $6)
         on conflict (id) do nothing`,
        [id, world, account, player, item, price],
      );
    },
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.once(signal, () => server.close().finally(() => database.end()));
}
