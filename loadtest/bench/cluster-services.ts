import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { createInterface } from "node:readline";
import pg from "pg";

interface ClusterServices {
  databaseUrl: string;
  redisUrl: string;
}

async function unusedPort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  return port;
}

async function withRedis<Result>(work: (url: string) => Promise<Result>): Promise<Result> {
  const port = await unusedPort();
  const flags = ["--port", String(port), "--bind", "127.0.0.1", "--save", ""];
  const redis = spawn("redis-server", flags, { stdio: ["ignore", "pipe", "ignore"] });
  try {
    await new Promise<void>((resolve, reject) => {
      redis.on("error", reject).on("exit", () => reject(new Error("redis-server did not start")));
      createInterface({ input: redis.stdout }).on(
        "line",
        (line) => /ready to accept/i.test(line) && resolve(),
      );
    });
    return await work(`redis://127.0.0.1:${port}`);
  } finally {
    redis.kill("SIGKILL");
  }
}

/** Does some work with a Redis of its own, and with a new database on the PostgreSQL server at `postgresUrl`. */
export async function withClusterServices<Result>(
  postgresUrl: string,
  work: (services: ClusterServices) => Promise<Result>,
): Promise<Result> {
  const name = `keelson_bench_${randomBytes(8).toString("hex")}`;
  const database = new URL(postgresUrl);
  database.pathname = `/${name}`;
  const client = new pg.Client({ connectionString: postgresUrl });
  await client.connect();
  try {
    await client.query(`create database ${name}`);
    return await withRedis((redisUrl) => work({ databaseUrl: database.href, redisUrl }));
  } finally {
    await client.query(`drop database if exists ${name} with (force)`).finally(() => client.end());
  }
}
