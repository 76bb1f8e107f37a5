import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { test } from "vitest";
import { tempDir } from "./harness.ts";
import { expectOpensWhole, releasedFile } from "./released-database.ts";

test("a SQLite database that the first release wrote opens whole", async () => {
  const dataDir = tempDir();
  writeFileSync(join(dataDir, "keelson.db"), gunzipSync(releasedFile("keelson.db.gz")));
  await expectOpensWhole({ dataDir });
});
