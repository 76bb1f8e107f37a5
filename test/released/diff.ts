// npx tsx test/released/diff.ts [--released | --nudge] [SCENE...]
// Prints every difference of the named scenes, or with no name the first of each scene.
//   --released  compares with 9dba031 throughout, whatever corrections are listed
//   --nudge     compares today's code with itself, on inputs that are about 1e-9 off. A sound scene shows nothing
import { parseArgs } from "node:util";
import * as sim from "../../server/sim/index.ts";
import { departures, describe, differences } from "./compare.ts";
import { SCENES, sceneNamed } from "./scenes/index.ts";
import { play } from "./stage.ts";
import { RELEASED, readTrace } from "./trace.ts";

const { values, positionals } = parseArgs({
  options: { released: { type: "boolean" }, nudge: { type: "boolean" } },
  allowPositionals: true,
});

/** A tie falls the same way half of the time, so it takes several tries to find one. */
const NUDGES = [1e-9, -1e-9, 2e-9, -2e-9, 3e-9, -3e-9];

function differencesOf(name: string) {
  const trace = play(sim, name, sceneNamed(name));
  if (values.nudge)
    return NUDGES.flatMap((nudge) => [...differences(trace, play(sim, name, sceneNamed(name), nudge))]);
  return values.released ? differences(readTrace(RELEASED, name), trace) : departures(name, trace);
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit());

for (const name of positionals.length > 0 ? positionals : Object.keys(SCENES)) {
  for (const difference of differencesOf(name)) {
    console.log(describe(name, difference));
    process.exitCode = 1;
    if (positionals.length === 0) break;
  }
}
