// The entry point of a process that counts what a tick costs. Counting calls slows code, so each count gets a fresh one.

import { Session } from "node:inspector/promises";
import { GCProfiler } from "node:v8";
import { followParent } from "../workers/fork.ts";
import type { CountRequest } from "./count-rows.ts";
import { HeadlessHost } from "./headless-host.ts";
import { HeadlessRegatta } from "./headless-regatta.ts";

/** The warm-up lets the boats reach full speed, and the JIT compiler settle. */
const WARM_TICKS = 600;
const COUNTED_TICKS = 600;

/** The bots' own thinking is not counted. */
const isCounted = (url: string): boolean => url.startsWith("file:") && !url.includes("/loadtest/");

async function countCalls(inspector: Session, run: () => void): Promise<number> {
  await inspector.post("Profiler.takePreciseCoverage");
  run();
  const { result } = await inspector.post("Profiler.takePreciseCoverage");
  const functions = result.filter(({ url }) => isCounted(url)).flatMap((script) => script.functions);
  return functions.reduce((sum, { ranges }) => sum + (ranges[0]?.count ?? 0), 0);
}

/** What was allocated is what the heap has grown by, and what the collector has freed meanwhile. */
function countBytes(run: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  const before = process.memoryUsage().heapUsed;
  run();
  const grown = process.memoryUsage().heapUsed - before;
  const { statistics } = profiler.stop();
  return statistics.reduce(
    (sum, { beforeGC, afterGC }) =>
      sum + beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
    grown,
  );
}

async function count({ what, boats, vessel, withPatches }: CountRequest): Promise<number> {
  const inspector = new Session();
  if (what === "calls") {
    inspector.connect();
    await inspector.post("Profiler.enable");
    await inspector.post("Profiler.startPreciseCoverage", { callCount: true, detailed: false });
  }
  const scene = new HeadlessRegatta(boats, 1, vessel);
  // The first tick brings the players in.
  scene.time(1);
  const host = withPatches ? new HeadlessHost(scene.world) : undefined;
  const run = (ticks: number): void => {
    for (let tick = 0; tick < ticks; tick++) {
      scene.time(1);
      host?.afterTick();
    }
  };
  run(WARM_TICKS);
  const counted = (): void => run(COUNTED_TICKS);
  const total = what === "calls" ? await countCalls(inspector, counted) : countBytes(counted);
  if (!scene.held || host?.bytesSent === 0) throw new Error("the scene did not hold");
  return total / COUNTED_TICKS / boats;
}

followParent();
process.once("message", async (request: CountRequest) => process.send?.(await count(request)));
