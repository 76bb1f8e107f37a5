// Writes the fixtures of scenes.test.ts. test/fixtures/README.md says when to.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, firstDifference } from "./compare.ts";
import type { Sim } from "./recorder.ts";
import { SCENES, sceneNamed } from "./scenes/index.ts";
import { crashIn, play } from "./stage.ts";
import { hasTrace, RELEASED, readCorrection, readTrace, writeCorrection, writeTrace } from "./trace.ts";

const USAGE = `npx tsx test/released/record.ts CHECKOUT                  records the new scenes on a built 9dba031
npx tsx test/released/record.ts --corrected SCENE "WHY"   lists a scene that today's code plays differently`;

function playWhole(sim: Sim, name: string) {
  const trace = play(sim, name, sceneNamed(name));
  const crash = crashIn(trace);
  if (crash) throw new Error(`${name}, tick ${trace.at(-1)?.tick}, ${crash}`);
  return trace;
}

async function recordRelease(checkout: string): Promise<void> {
  const commit = execFileSync("git", ["-C", checkout, "rev-parse", "HEAD"], { encoding: "utf8" }).trim();
  if (!commit.startsWith("9dba031")) throw new Error(`${checkout} is at ${commit}, not 9dba031`);
  const sim: Sim = await import(pathToFileURL(resolve(checkout, "dist/server/sim/index.js")).href);
  const names = Object.keys(SCENES).filter((name) => !hasTrace(RELEASED, name));
  for (const name of names) writeTrace(RELEASED, name, playWhole(sim, name));
  console.log(`Recorded ${names.length} scenes.`);
}

/** A scene that is listed already keeps its reasons, and gains the new one. */
async function recordCorrection(name: string, reason: string | undefined): Promise<void> {
  const trace = playWhole(await import("../../server/sim/index.ts"), name);
  const first = firstDifference(readTrace(RELEASED, name), trace);
  if (!first) throw new Error(`${name} plays as it did on 9dba031. Delete any files of it in corrected/.`);
  const before = readCorrection(name)?.why ?? "";
  const why = !reason || before.includes(reason) ? before : `${before} ${reason}`.trim();
  if (!why) throw new Error(`Say why ${name} has to differ:\n${USAGE}`);
  writeCorrection(name, { from: first.tick, why }, trace);
  console.log(describe(name, first));
}

const [first, scene, why] = process.argv.slice(2);
if (first === "--corrected" && scene) await recordCorrection(scene, why);
else if (first && !first.startsWith("-")) await recordRelease(first);
else {
  console.error(USAGE);
  process.exitCode = 2;
}
