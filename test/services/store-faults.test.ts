import { expect, test } from "vitest";
import { runFaults } from "../faults/run.ts";
import { SOAK } from "../support/soak.ts";

const seed = Number(process.env.SEED ?? 1);

/** What the writer must have complained of, which shows that each fault really struck. */
const COMPLAINTS = {
  sqlite: {
    "write lock": /database is locked/,
    "failing writes": /disk I\/O error/,
    "full disk": /disk is full|disk I\/O error/,
    "spoiled saves": /it is spoiled/,
  },
  postgres: {
    "table lock": /lock timeout|no answer/,
    "row locks": /lock timeout|no answer/,
    "cut link": /PostgreSQL/,
    "frozen link": /no answer|timeout/,
    "failing writes": /PostgreSQL/,
    "killed database": /PostgreSQL/,
    "spoiled saves": /it is spoiled/,
  },
};

test.each(["sqlite", "postgres"] as const)(
  "through locks, outages, a full disk and kills, %s has every save that was reported",
  async (engine) => {
    const { errors, kills } = await runFaults({ engine, seed, passes: SOAK ? 2 : 1 });
    for (const [fault, complaint] of Object.entries(COMPLAINTS[engine])) {
      expect([...(errors.get(fault) ?? [])].join("\n"), fault).toMatch(complaint);
    }
    expect(kills).toBeGreaterThan(0);
  },
);
