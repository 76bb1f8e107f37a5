import { describe, test } from "vitest";
import { cliSuite } from "../store/cli-suite.ts";
import {
  expectOpensAsKilled,
  expectOpensAsReleased,
  expectOpensWhole,
  fileOfRelease,
  KILLED_SCHEMAS,
  RELEASES,
  releasedFile,
} from "../store/database/released-database.ts";
import { type Site, tempDir } from "../store/harness.ts";
import { chainSuite } from "../store/history/chain-suite.ts";
import { persisterSuite } from "../store/saving/persister-suite.ts";
import { verifierSuite } from "../store/saving/verifier-suite.ts";
import { storeSuite } from "../store/store-suite.ts";
import { freshDatabase, query } from "./postgres.ts";

async function postgresSite(): Promise<Site> {
  const databaseUrl = await freshDatabase();
  return { dataDir: tempDir(), databaseUrl, tamper: (text, values) => query(databaseUrl, text, values) };
}

describe("the store", () => storeSuite(postgresSite));
describe("a persister", () => persisterSuite(postgresSite));
describe("verifying saves", () => verifierSuite(postgresSite));
describe("chains of changes", () => chainSuite(postgresSite));
describe("keelson saves", () => cliSuite(postgresSite));

test("a PostgreSQL database that the first release wrote opens whole", async () => {
  const { dataDir, databaseUrl, tamper } = await postgresSite();
  await tamper(releasedFile("postgres.sql").toString());
  await expectOpensWhole({ dataDir, databaseUrl });
});

test.each(KILLED_SCHEMAS)(
  "a PostgreSQL database of schema %i opens as its server left it, and takes changes",
  async (schema) => {
    const { dataDir, databaseUrl, tamper } = await postgresSite();
    await tamper(releasedFile("postgres.sql", schema).toString());
    await expectOpensAsKilled({ dataDir, databaseUrl }, schema);
  },
);

test.each(RELEASES)(
  "the PostgreSQL database of schema $schema that a killed $commit left opens whole",
  async (release) => {
    const { dataDir, databaseUrl, tamper } = await postgresSite();
    await tamper(String(fileOfRelease(release.commit, "postgres.sql")));
    await expectOpensAsReleased({ dataDir, databaseUrl }, release);
  },
);
