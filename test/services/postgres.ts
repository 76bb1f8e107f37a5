import { randomBytes } from "node:crypto";
import pg from "pg";
import { onTestFinished } from "vitest";
import { startTcpProxy, type TcpProxy } from "./tcp-proxy.ts";

const SERVER_URL = process.env.TEST_DATABASE_URL ?? "postgres://root@127.0.0.1:5432/test";

/** Runs one statement on a connection of its own. */
export async function query(url: string, text: string, values: unknown[] = []): Promise<unknown[]> {
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A connection that stays open, with its locks, until the current test ends. */
export async function session(url: string): Promise<pg.Client> {
  const client = new pg.Client({ connectionString: url }).on("error", () => undefined);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** The URL of an empty database, which is dropped when the current test ends. */
export async function freshDatabase(): Promise<string> {
  const name = `keelson_test_${randomBytes(8).toString("hex")}`;
  await query(SERVER_URL, `create database ${name}`);
  // Nothing kills this server, and a commit that waits for a busy disk can cost a test its lease.
  await query(SERVER_URL, `alter database ${name} set synchronous_commit = off`);
  onTestFinished(async () => void (await query(SERVER_URL, `drop database ${name} with (force)`)));
  const url = new URL(SERVER_URL);
  url.pathname = `/${name}`;
  return url.href;
}

/** The same database behind a proxy, which is closed when the current test ends. */
export async function behindProxy(databaseUrl: string): Promise<{ url: string; proxy: TcpProxy }> {
  const url = new URL(databaseUrl);
  const proxy = await startTcpProxy({ host: url.hostname, port: Number(url.port || 5432) });
  onTestFinished(() => proxy.close());
  url.host = `127.0.0.1:${proxy.port}`;
  return { url: url.href, proxy };
}
