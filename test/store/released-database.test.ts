import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { test } from "vitest";
import { tempDir } from "./harness.ts";
import { expectOpensAsKilled, expectOpensWhole, KILLED_SCHEMAS, releasedFile } from "./released-database.ts";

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
