import { expect, test } from "vitest";
import { Meter } from "../../server/room/meter.ts";
import { Runner } from "../../server/room/worlds/runner.ts";

/** How many of 300 turns a world takes, if the tasks of its nth tick take `msOf(n)`. */
function ticksTaken(msOf) {
  let [turn, ticks] = [undefined, 0];
  const watchdog = { stopwatch: { totalMs: 0 }, run: (job) => job.run() };
  const runtime = { watchdog, meter: new Meter(), ticker: { add: (step) => (turn = step) } };
  new Runner({ runtime, tick: () => (watchdog.stopwatch.totalMs = msOf(ticks++)) });
  for (let left = 300; left > 0; left--) turn();
  return ticks;
}

test("a world whose tasks keep overrunning sits out the turns that they took, and one slow tick costs it none", () => {
  expect(ticksTaken((tick) => (tick === 5 ? 1500 : 30))).toBe(300);
  expect(ticksTaken(() => 110)).toBe(76);
  // A slow field is read only in the ticks that have a patch.
  expect(ticksTaken((tick) => (tick % 2 ? 210 : 0))).toBe(78);
});
