import { expect, test } from "vitest";
import { type PlanOptions, planOf } from "../../loadtest/options.ts";
import { type Party, partiesOf } from "../../loadtest/plan.ts";
import { isCrew, voyageStage } from "../../loadtest/voyage/stage.ts";

const REGATTA: PlanOptions = { url: "http://127.0.0.1:1/", scene: "regatta", bots: 22, seconds: 1 };

test("crews are dealt to the worlds in turn over the ramp, and the seed picks the sample", () => {
  const deal = (seed: number) =>
    partiesOf(planOf({ ...REGATTA, worlds: 2, ramp: 6, sample: 5, seed }, "token"), 4);
  const sampleOf = (seed: number) => deal(seed).flatMap(({ bots }) => bots.filter((bot) => bot.decodes));

  expect(
    deal(1).map(({ world, number, startMs, bots }) => [world, number, Math.round(startMs), bots.length]),
  ).toEqual([
    ["regatta", 0, 0, 4],
    ["regatta-2", 0, 1000, 4],
    ["regatta", 1, 2000, 4],
    ["regatta-2", 1, 3000, 4],
    ["regatta", 2, 4000, 4],
    ["regatta-2", 2, 5000, 2],
  ]);
  expect(sampleOf(1)).toHaveLength(5);
  expect(sampleOf(1)).toEqual(sampleOf(1));
  expect(sampleOf(1)).not.toEqual(sampleOf(2));
});

test.each<[Partial<PlanOptions>, string]>([
  [{ world: "harbour" }, 'must start with "regatta"'],
  [{ world: "regatta/x" }, "--world must be"],
  [{ worlds: 7 }, "more than 22 bots can fill"],
  [{ lag: 10, jitter: 20 }, "--jitter"],
  [{ bots: 10_004 }, "add --worlds"],
  [{ url: "somewhere" }, "is not an address"],
  [{ scene: "voyage", sample: 2 }, "--sample is for the regatta"],
])("%j is refused", (options, words) => {
  expect(() => planOf({ ...REGATTA, ...options }, "token")).toThrow(words);
});

test("only the regatta needs the admin token, or is given it", () => {
  expect(() => planOf(REGATTA)).toThrow("ADMIN_TOKEN");
  expect(planOf({ ...REGATTA, scene: "voyage" }, "token").adminToken).toBeUndefined();
});

test("in each world of a voyage, three bots in twelve arrive as a crew, and every bot has one party", () => {
  const { parties } = voyageStage(
    planOf({ url: REGATTA.url, scene: "voyage", bots: 35, seconds: 1, worlds: 2 }),
  );
  const indices = ({ bots }: Party) => bots.map(({ index }) => index);
  expect(parties.filter(isCrew).map(indices)).toEqual([[8, 10, 12], [9, 11, 13], [32, 34], [33]]);
  expect(parties.flatMap(indices).sort((a, b) => a - b)).toEqual([...Array(35).keys()]);
});
