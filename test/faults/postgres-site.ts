import { join } from "node:path";
import { startTcpProxy } from "../services/tcp-proxy.ts";
import { freePort } from "../support/ports.ts";
import type { Disk } from "./disk.ts";
import { PostgresServer } from "./postgres-server.ts";
import { type Fault, FILE_SIZE_LIMIT_BYTES, type Site } from "./site.ts";
import { waitFor } from "./wait.ts";

export async function postgresSite(disk: Disk): Promise<Site> {
  const port = await freePort();
  const server = new PostgresServer(join(disk.path, "postgres"), port);
  await server.start();
  const proxy = await startTcpProxy({ host: "127.0.0.1", port });

  async function read(text: string): Promise<unknown[]> {
    const client = await server.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }
  /** A server that could not write its log has crashed, and may have given up recovering. */
  async function recover(): Promise<void> {
    await waitFor("PostgreSQL to write again", async () => {
      await server.start();
      return read("checkpoint").catch(() => false);
    });
  }
  const hold =
    (text: string): Fault =>
    async () => {
      const client = await server.connect();
      await client.query(`begin; ${text}`);
      return () => client.end();
    };
  const onLink =
    (fault: "cut" | "freeze"): Fault =>
    async () => {
      proxy[fault]();
      return () => proxy.restore();
    };
  const failWrites: Fault = async () => {
    server.limitFileSize(FILE_SIZE_LIMIT_BYTES);
    return () => {
      server.limitFileSize("unlimited");
      return recover();
    };
  };
  const fillDisk: Fault = async () => {
    const free = disk.fill();
    return () => {
      free();
      return recover();
    };
  };

  return {
    engine: "postgres",
    address: { dataDir: disk.path, databaseUrl: server.url(proxy.port) },
    faults: {
      "table lock": hold("lock table keelson_saves"),
      "row locks": hold("select 1 from keelson_worlds for update"),
      "cut link": onLink("cut"),
      "frozen link": onLink("freeze"),
      "failing writes": failWrites,
      "full disk": disk.canFill ? fillDisk : failWrites,
      async "killed database"() {
        await server.kill();
        return recover;
      },
    },
    read,
    execute: async (text) => void (await read(text)),
    async close() {
      await proxy.close();
      await server.stop();
    },
  };
}
