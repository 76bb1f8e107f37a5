import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { rounded } from "../stats/histogram.ts";
import { HeadlessRegatta } from "./headless-regatta.ts";
import { HeadlessWalkers } from "./headless-walkers.ts";
import { type Finding, percent, type Row } from "./row.ts";
import type { TickComparison } from "./tick-comparison.ts";

// The rows that time the simulation alone, two scenes in turn.

const BUILT_REGATTA = "generated/bench/js/loadtest/bench/headless-regatta.js";

const times = (limit: number, { ratio, firstMs, secondMs }: TickComparison): Finding => ({
  measured: `${rounded(ratio, 2)} × (${firstMs} to ${secondMs} ms a tick)`,
  met: ratio <= limit,
});

const more = (limit: number, { ratio, firstMs, secondMs }: TickComparison): Finding => ({
  measured: `${percent(ratio - 1)} (${firstMs} to ${secondMs} ms a tick)`,
  met: ratio <= 1 + limit,
});

export const SIMULATION_ROWS: readonly Row[] = [
  // This row is first, since other scenes would make this checkout's code more polymorphic than the other checkout's.
  {
    name: "against",
    subject: "Simulation of the regatta, against another checkout",
    target: "at most 3% more time a tick",
    async measure(bench) {
      const { against } = bench.settings;
      if (!against) throw new Error("name the other checkout with --against");
      const other: { HeadlessRegatta: typeof HeadlessRegatta } = await import(
        pathToFileURL(resolve(against, BUILT_REGATTA)).href
      );
      return more(
        0.03,
        await bench.duel("the other checkout against this one", (scaled) => [
          new other.HeadlessRegatta(scaled(250)),
          new HeadlessRegatta(scaled(250)),
        ]),
      );
    },
  },
  {
    name: "scaling",
    subject: "Simulation, 100 to 1,000 crewed boats",
    target: "at most 12 × the time",
    measure: async (bench) =>
      times(
        12,
        await bench.duel("few crewed boats against many", (scaled) => [
          new HeadlessRegatta(scaled(100)),
          new HeadlessRegatta(scaled(1000)),
        ]),
      ),
  },
  {
    name: "sleeping",
    subject: "10,000 sleeping boats added",
    target: "at most 10% more time a tick",
    async measure(bench) {
      const result = await bench.duel("crewed boats, without and with sleeping ones", (scaled) => {
        const moored = new HeadlessRegatta(scaled(250));
        moored.addSleepers(scaled(10_000));
        return [new HeadlessRegatta(scaled(250)), moored];
      });
      return more(0.1, result);
    },
  },
  {
    name: "shapes",
    subject: "Simulation of the regatta on galleons",
    target: "at most 1.3 × round boats",
    measure: async (bench) =>
      times(
        1.3,
        await bench.duel("round boats against galleons", (scaled) => [
          new HeadlessRegatta(scaled(250)),
          new HeadlessRegatta(scaled(250), 1, "galleon"),
        ]),
      ),
  },
  {
    name: "shapes",
    subject: "Walkers on rafts of 200 planks",
    target: "at most 3 × on circles",
    measure: async (bench) =>
      times(
        3,
        await bench.duel("walkers on circles against planks", (scaled) => [
          new HeadlessWalkers(scaled(500), "circle"),
          new HeadlessWalkers(scaled(500), "planks"),
        ]),
      ),
  },
];
