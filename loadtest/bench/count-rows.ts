import { forkModule, moduleFile } from "../workers/fork.ts";
import type { Row } from "./row.ts";

// The rows that count what a tick costs. Times differ by a quarter between runs, but calls repeat exactly and bytes nearly.

export interface CountRequest {
  what: "calls" | "bytes";
  boats: number;
  vessel: string;
  withPatches: boolean;
}

/** Counting calls is slow, so it uses a small fleet. Allocation needs a large one, so that V8 has optimised the tick. */
const BOATS = { calls: 25, bytes: 250 };

/** Counts the calls or the bytes allocated for each boat and tick of the regatta, in a process of its own. */
export async function countInRegatta(request: CountRequest): Promise<number> {
  const { process: child, ended } = forkModule(moduleFile("./counter", import.meta.url));
  const answered = new Promise<number>((resolve) => child.once("message", resolve));
  child.send(request);
  const result = await Promise.race([answered, ended]);
  if (typeof result === "string") throw new Error(`counting ended with ${result}`);
  child.kill();
  await ended;
  return result;
}

function countRow(
  subject: string,
  scene: Pick<CountRequest, "vessel" | "withPatches">,
  mostCalls: number,
  mostBytes: number,
): Row {
  return {
    name: "counts",
    subject: `${subject}, for each boat and tick`,
    target: `at most ${mostCalls} calls, and ${mostBytes} B allocated`,
    async measure(bench) {
      bench.announce(`the counts of ${subject.toLowerCase()}`);
      const count = async (what: CountRequest["what"]): Promise<number> =>
        Math.round(await countInRegatta({ ...scene, what, boats: bench.scaled(BOATS[what]) }));
      const [calls, bytes] = [await count("calls"), await count("bytes")];
      return { measured: `${calls} calls, ${bytes} B`, met: calls <= mostCalls && bytes <= mostBytes };
    },
  };
}

/** The limits of the last two rows are a little above their present cost, so that a change which adds to that cost stands out. */
export const COUNT_ROWS: readonly Row[] = [
  countRow("The regatta's simulation", { vessel: "boat", withPatches: false }, 280, 1600),
  countRow("The simulation on galleons", { vessel: "galleon", withPatches: false }, 600, 4600),
  countRow("The simulation and its patches", { vessel: "boat", withPatches: true }, 590, 4400),
];
