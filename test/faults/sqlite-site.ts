import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import Sqlite from "libsql";
import { type Disk, limitFileSize } from "./disk.ts";
import { type Fault, FILE_SIZE_LIMIT_BYTES, type Site } from "./site.ts";

const WAIT_MS = 20_000;
const LIBSQL = createRequire(import.meta.url).resolve("libsql");
/** In a process of its own: a connection that lingered here would spare a restarted writer its crash recovery. */
const READER = `
  const [libsql, file, text] = process.argv.slice(1);
  console.log(JSON.stringify(new (require(libsql))(file, { timeout: ${WAIT_MS} }).prepare(text).all()));
`;

export function sqliteSite(disk: Disk): Site {
  const dataDir = join(disk.path, "data");
  const file = join(dataDir, "keelson.db");

  function hold(text: string): () => void {
    const db = new Sqlite(file, { timeout: WAIT_MS });
    db.exec(text);
    return () => db.close();
  }
  const failWrites: Fault = async (writerPid) => {
    limitFileSize(writerPid, FILE_SIZE_LIMIT_BYTES);
    return () => limitFileSize(writerPid, "unlimited");
  };
  const fillDisk: Fault = async () => {
    // Otherwise the log's old space is used again, and no write needs more.
    hold("pragma wal_checkpoint(truncate)")();
    return disk.fill();
  };

  return {
    engine: "sqlite",
    address: { dataDir },
    faults: {
      "write lock": async () => hold("begin immediate"),
      "long reader": async () => hold("begin; select count(*) from keelson_saves"),
      "failing writes": failWrites,
      "full disk": disk.canFill ? fillDisk : failWrites,
    },
    async read(text) {
      const args = ["-e", READER, LIBSQL, file, text];
      return JSON.parse((await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 28 })).stdout);
    },
    execute: async (text) => hold(text)(),
    close: () => Promise.resolve(),
  };
}
