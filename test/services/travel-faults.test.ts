import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ENGINES } from "../faults/travel/deployment.ts";
import { SAILORS } from "../faults/travel/fleet.ts";
import { Run } from "../faults/travel/run.ts";
import { SOAK } from "../support/soak.ts";

// `npm run faults:travel` sets these.
const firstSeed = Number(process.env.SEED ?? 1);
const seeds = Number(process.env.SEEDS ?? 1);
const passes = Number(process.env.PASSES ?? (SOAK ? 8 : 1));
const only = process.env.ONLY_FAULT || undefined;

const LOGS = "generated/travel-faults";

const RUNS = Array.from({ length: seeds }, (_, at) =>
  ENGINES.map((engine) => [engine, firstSeed + at] as const),
);

test.for(RUNS.flat())(
  "%s, seed %i: through kills, freezes and rollbacks, there is one of every ship, player and item",
  { timeout: 300_000 * (1 + passes) },
  async ([engine, seed], { annotate }) => {
    const run = await Run.start(engine);
    const tally = await run.play(seed, passes, only).catch((cause) => {
      const log = `${LOGS}/${engine}-${seed}.log`;
      mkdirSync(LOGS, { recursive: true });
      writeFileSync(log, run.deployment.started.flatMap(({ url, lines }) => [url, ...lines, ""]).join("\n"));
      const flags = `--engine ${engine} --seed ${seed} --passes ${passes}${only ? ` --only "${only}"` : ""}`;
      const help = `The servers' logs are in ${log}. To play it again: npm run faults:travel -- ${flags}`;
      throw new Error(`${cause.message}\n${help}`, { cause });
    });
    const { rounds, cues, strikes, strikesInTransit, rollbacks, fallbacks, sightings } = tally;
    await annotate(
      `${rounds} rounds, ${cues.arrived} arrivals, ${strikes} kills, stops and freezes (${strikesInTransit} in mid-transfer), ` +
        `${rollbacks} rollbacks, ${fallbacks} fallbacks, ${sightings} counts`,
    );
    if (!only) expect(Math.min(strikesInTransit, rollbacks, fallbacks)).toBeGreaterThan(0);
  },
);

test("the checker finds two of a ship if the store's records are deleted before a rollback", async () => {
  const run = await Run.start("sqlite");
  const { fleet, deployment } = run;
  await Promise.all(SAILORS.map((sailor) => fleet.logOut(sailor)));
  await fleet.rest();
  const [before] = await run.savesOf("north");
  await fleet.order("north", "sail", { what: "Brig", worlds: ["south"] });
  await fleet.rest();
  expect(fleet.whereIs("Brig").world).toBe("south");

  await deployment.end(deployment.processes, "SIGKILL");
  await deployment.sql("delete from keelson_transfers");
  await deployment.saves("rollback", "north", String(before!.id), "--force");
  await deployment.revive();
  fleet.checker.allowForRollback();
  await expect(fleet.rest()).rejects.toThrow(/There are two of (Brig|dot|eli|crate 1)/);
});
