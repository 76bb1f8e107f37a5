import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { TICK_HZ } from "../../shared/time.ts";
import { findMiss } from "./compare.ts";
import { known } from "./stage.ts";
import * as hops from "./suites/hops.ts";
import * as hull from "./suites/hull.ts";
import * as lines from "./suites/lines.ts";
import { boat_motion } from "./suites/motion.ts";
import * as places from "./suites/places.ts";
import * as wheel from "./suites/wheel.ts";

const SUITES = { boat_motion, ...hops, ...hull, ...lines, ...places, ...wheel };

export const OWN_TRACES = fileURLToPath(new URL("traces", import.meta.url));

export const readTraces = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".json"))
    .sort()
    .map((name) => JSON.parse(readFileSync(join(folder, name), "utf8")));

/** Why the simulation misses one case of a file, or undefined if it does not. */
export function checkCase(file, { given, expected }) {
  try {
    const suite = known("suite", SUITES, file.suite);
    if (file.tick_hz !== TICK_HZ) return `recorded at ${file.tick_hz} Hz, not ${TICK_HZ}`;
    return findMiss(suite.play(given), expected, file.sample_columns, suite.tolerance?.(given));
  } catch (error) {
    return error.message;
  }
}

/** The lines to print for a folder, and whether all is well. */
export function checkFolder(folder) {
  const misses = [];
  const faults = [];
  let total = 0;
  for (const file of readTraces(folder)) {
    if (!(file.cases?.length > 0)) faults.push(`MISS ${file.suite}: it has no cases`);
    for (const each of file.cases ?? []) {
      total++;
      const miss = checkCase(file, each);
      if (miss) misses.push(`MISS ${file.suite} / ${each.name}: ${miss}`);
    }
  }
  if (total === 0) faults.push(`There are no cases in ${folder}`);
  return {
    ok: misses.length + faults.length === 0,
    lines: [...misses, ...faults, `${total - misses.length} of ${total} cases pass`],
  };
}
