import { expect, test } from "vitest";
import { HeadlessRegatta } from "../../loadtest/bench/headless-regatta.ts";
import { MAX_BOATS, MAX_STRAY_U, markOf } from "../../loadtest/regatta/course.ts";
import { distance, ORIGIN } from "../../shared/geometry.ts";
import { inspected } from "./support.ts";

test("the largest fleet's courses are clear of each other, the island and the edge of the world", () => {
  const marks = Array.from({ length: MAX_BOATS }, (_, boat) => markOf(boat));
  const nearest = marks.map((mark, at) =>
    Math.min(...marks.slice(at + 1).map((other) => distance(mark, other))),
  );
  expect(Math.min(...nearest)).toBeGreaterThanOrEqual(2 * MAX_STRAY_U + 12);
  expect(Math.min(...marks.map((mark) => distance(mark, ORIGIN)))).toBeGreaterThan(MAX_STRAY_U + 32);
  expect(Math.max(...marks.flatMap(({ x, z }) => [x, z]))).toBeLessThan(4096 - MAX_STRAY_U - 4);
});

test("the inspection notices a helmsman who has left the wheel", () => {
  const regatta = new HeadlessRegatta(2);
  regatta.time(90);
  regatta.world.act(regatta.boats[0]!.riders.find((rider) => rider.hasTag("steeringboat"))!, "release");
  const { held, checks } = inspected(regatta);
  expect(held).toBe(false);
  expect(checks.filter(({ found, wanted }) => found < wanted)).toEqual([
    { what: "bots steering", found: 1, wanted: 2 },
  ]);
});
