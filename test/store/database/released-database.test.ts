import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { test } from "vitest";
import { read } from "../../sim/saves/fixtures.ts";
import { tempDir } from "../harness.ts";
import {
  expectLoadsWhole,
  expectOpensAsKilled,
  expectOpensAsReleased,
  expectOpensWhole,
  fileOfRelease,
  KILLED_SCHEMAS,
  RELEASES,
  releasedFile,
} from "./released-database.ts";

test("a SQLite database that the first release wrote opens whole", async () => {
  const dataDir = tempDir();
  writeFileSync(join(dataDir, "keelson.db"), gunzipSync(releasedFile("keelson.db.gz")));
  await expectOpensWhole({ dataDir });
});

test.each(KILLED_SCHEMAS)(
  "a SQLite database of schema %i opens as its server left it, and takes changes",
  async (schema) => {
    const dataDir = tempDir();
    writeFileSync(join(dataDir, "keelson.db"), gunzipSync(releasedFile("keelson.db.gz", schema)));
    await expectOpensAsKilled({ dataDir }, schema);
  },
);

test.each(RELEASES)(
  "the SQLite files of schema $schema that a killed $commit left open whole",
  async (release) => {
    const dataDir = tempDir();
    for (const name of ["keelson.db", "keelson.db-wal", "keelson.db-shm"])
      writeFileSync(join(dataDir, name), fileOfRelease(release.commit, name));
    await expectOpensAsReleased({ dataDir }, release);
  },
);

test.each(["format-1-c243f95.json", "format-2-9dba031.json"])("%s loads whole", (name) => {
  expectLoadsWhole(read(name));
});
