import { expect, test, vi } from "vitest";
import { runSlice, runSliced, SLICE_MS } from "../../../server/host/scheduling/slices.ts";

/** Work whose every step takes 1 ms of a fake clock, and is noted in `log`. */
function* counting(steps: number, log: string[] = []) {
  for (let step = 0; step < steps; step++) {
    vi.mocked(performance.now).mockReturnValue(performance.now() + 1);
    yield void log.push("s");
  }
  return steps;
}

test("a slice ends when its time is up, and the next one goes on from there", () => {
  vi.spyOn(performance, "now").mockReturnValue(0);
  const work = counting(SLICE_MS + 5);
  expect([runSlice(work).done, performance.now()]).toEqual([false, SLICE_MS]);
  expect(runSlice(work)).toEqual({ done: true, value: SLICE_MS + 5 });
});

test("background work gives the event loop a turn after each slice, and not after each step", async () => {
  vi.spyOn(performance, "now").mockReturnValue(0);
  const log: string[] = [];
  setImmediate(() => log.push("|"));
  expect(await runSliced(counting(6, log))).toBe(6);
  expect(log.join("")).toBe("ssss|ss");
});
