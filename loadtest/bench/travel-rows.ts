import { rounded } from "../stats/histogram.ts";
import { withClusterServices } from "./cluster-services.ts";
import { Crossing, timeInTurn } from "./parcel-trial.ts";
import { measurePauses, type Pauses, ROUND_TRIP_MS } from "./pause-trial.ts";
import type { Row } from "./row.ts";
import type { Bench } from "./runner.ts";
import { quantile } from "./tick-comparison.ts";

// The rows that measure travel: how long a player waits, and what a transfer costs the server.

const LONGEST_PAUSE_MS = 1000;
const VOYAGES = 20;

/** The entities in a ship, and the sloops of 6 entities each that are moored in a large world. */
const CARGOES = [10, 500, 5000];
const SLOOPS = 5000;
const MOST_IN_A_LARGE_WORLD = 1.5;
const MOST_FOR_EACH_ENTITY = 1.5;

/** Lets several rows share one run. */
function once<Result>(
  what: string,
  run: (bench: Bench) => Promise<Result>,
): (bench: Bench) => Promise<Result> {
  const runs = new WeakMap<Bench, Promise<Result>>();
  return (bench) => {
    if (!runs.has(bench)) bench.announce(what);
    const result = runs.get(bench) ?? run(bench);
    runs.set(bench, result);
    return result;
  };
}

/** The ms of a transfer, for each of the `CARGOES`. */
const costs = once("transfers of three sizes, in small and large worlds", async (bench) => {
  const { seconds, signal } = bench.settings;
  const crossings = [0, bench.scaled(SLOOPS)].flatMap((sloops) =>
    CARGOES.map((cargo) => new Crossing(sloops, bench.scaled(cargo))),
  );
  const times = await timeInTurn(crossings, seconds, signal);
  return { small: times.slice(0, CARGOES.length), large: times.slice(CARGOES.length) };
});

const COST_ROWS: readonly Row[] = [
  ...CARGOES.map(
    (cargo, at): Row => ({
      name: "transfer",
      subject: `A transfer of ${cargo.toLocaleString("en")} entities, between worlds of 30,000 more`,
      target: `at most ${MOST_IN_A_LARGE_WORLD} × between empty worlds`,
      async measure(bench) {
        const { small, large } = await costs(bench);
        const [alone, among] = [small[at] as number, large[at] as number];
        return {
          measured: `${rounded(among / alone, 2)} × (${rounded(among, 2)} against ${rounded(alone, 2)} ms)`,
          met: among <= MOST_IN_A_LARGE_WORLD * alone,
        };
      },
    }),
  ),
  {
    name: "transfer",
    subject: "The cost for each entity, in a transfer of 5,000",
    target: `at most ${MOST_FOR_EACH_ENTITY} × in one of 500`,
    async measure(bench) {
      const { small } = await costs(bench);
      const microseconds = CARGOES.map((cargo, at) => (1000 * (small[at] as number)) / bench.scaled(cargo));
      const [, fewer, more] = microseconds as [number, number, number];
      return {
        measured: `${rounded(more / fewer, 2)} × (${rounded(more)} against ${rounded(fewer)} µs)`,
        met: more <= MOST_FOR_EACH_ENTITY * fewer,
      };
    },
  },
];

function pauseRows(name: string, where: string, run: (bench: Bench) => Promise<Pauses>): Row[] {
  const voyages = once(`voyages ${where}`, run);
  return (["open", "closed"] as const).map((kind) => ({
    name,
    subject: `Pause in play at ${ROUND_TRIP_MS} ms of round trip, to a world that is ${kind}, ${where}`,
    target: `under ${LONGEST_PAUSE_MS} ms`,
    async measure(bench) {
      const pauses = (await voyages(bench))[kind];
      const [median, worst] = [quantile(pauses, 0.5), quantile(pauses, 1)];
      return {
        measured: `median ${Math.round(median)} ms, worst ${Math.round(worst)} ms of ${pauses.length}`,
        met: worst < LONGEST_PAUSE_MS,
      };
    },
  }));
}

export const TRAVEL_ROWS: readonly Row[] = [
  ...COST_ROWS,
  ...pauseRows("travel", "in one process on SQLite", (bench) =>
    measurePauses(bench.scaled(VOYAGES), bench.settings),
  ),
  ...pauseRows("travel-cluster", "across two processes on PostgreSQL", async (bench) => {
    const { postgres } = bench.settings;
    if (postgres === undefined) throw new Error("this row needs --postgres URL");
    return withClusterServices(postgres, (services) =>
      measurePauses(bench.scaled(VOYAGES), bench.settings, services),
    );
  }),
];
