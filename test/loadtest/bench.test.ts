import { expect, test } from "vitest";
import { PlainBoat, PlainWalker } from "../../loadtest/bench/baselines/plain-world.ts";
import { heapGrowth } from "../../loadtest/bench/rows.ts";
import { MAX_STRAY_U, markOf, startOf } from "../../loadtest/regatta/course.ts";
import { distance } from "../../shared/geometry.ts";

test("the plain baseline's boats circle their marks as Keelson's do", () => {
  const boat = new PlainBoat(startOf(0, 1));
  const gaps = Array.from({ length: 3600 }, (_, tick) => {
    if (tick % 90 === 1) boat.steerAt(markOf(0));
    boat.step();
    return distance(boat.thing, markOf(0));
  });
  expect(Math.max(...gaps)).toBeLessThan(MAX_STRAY_U);
  for (const gap of gaps.slice(-900)) expect(Math.abs(gap - 12.4)).toBeLessThan(2);
});

test("the plain baseline holds a direction until it lapses, as Keelson does", () => {
  const rider = new PlainBoat(startOf(0, 1)).take("player", { x: -3, z: 0 });
  const walker = new PlainWalker(rider);
  walker.hold({ x: 0.25, z: 0 });
  for (let tick = 0; tick < 90; tick++) walker.step();
  // 2 s at a quarter of 6 u/s.
  expect(rider.offset.x).toBeCloseTo(0, 9);
});

test("heap growth leaves out the warm-up", () => {
  const samples = [10, 30, 40, 42, 41, 43].map((mb, second) => ({ second, mb, entities: 10 * mb }));
  expect(heapGrowth(samples)).toEqual({ from: { mb: 41, entities: 410 }, to: { mb: 42, entities: 420 } });
  expect(() => heapGrowth(samples.slice(0, 2))).toThrow("too short");
});
