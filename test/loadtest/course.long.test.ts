import { expect, test } from "vitest";
import { HeadlessRegatta } from "../../loadtest/bench/headless-regatta.ts";
import { SOAK } from "../support/soak.ts";
import { inspected } from "./support.ts";

const MINUTES = SOAK ? 10 : 3;

test(`a squadron holds its course for ${MINUTES} minutes, among sleeping boats that never wake`, () => {
  const regatta = new HeadlessRegatta(25);
  regatta.addSleepers(2000);
  const heard = new Set<string>();
  regatta.time(30);
  regatta.world.observe((_, name) => heard.add(name));
  for (let second = 1; second < 60 * MINUTES; second++) {
    regatta.time(30);
    expect(regatta.held, `at ${second} s`).toBe(true);
  }
  expect(heard).toContain("set_heading");
  for (const name of ["on_collide", "boat_start_moving", "start_embark_movement"])
    expect(heard).not.toContain(name);
  expect(inspected(regatta).checks.filter(({ found, wanted }) => found < wanted)).toEqual([]);
});

test("a player has about five boats in view, in a small fleet as in a large one", () => {
  const [small = 0, large = 0] = [25, 100].map((boats) => {
    const regatta = new HeadlessRegatta(boats);
    const views = Array.from({ length: 10 }, () => regatta.time(90) && inspected(regatta).boatsInView);
    return views.reduce((sum, each) => sum + each) / views.length;
  });
  expect(large).toBeGreaterThan(4.2);
  expect(large).toBeLessThan(5.5);
  expect(Math.abs(small / large - 1)).toBeLessThan(0.05);
});
