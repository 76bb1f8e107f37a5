import { expect, test } from "vitest";
import { HeadlessRegatta } from "../../loadtest/bench/headless-regatta.ts";
import { planOf } from "../../loadtest/options.ts";
import { partiesOf } from "../../loadtest/plan.ts";
import type { ListedEntity } from "../../loadtest/regatta/admin.ts";
import { MAX_BOATS, MAX_STRAY_U, markOf } from "../../loadtest/regatta/course.ts";
import { inspect } from "../../loadtest/regatta/inspect.ts";
import { describeEntity } from "../../server/host/admin.ts";
import { distance, ORIGIN } from "../../shared/geometry.ts";

function inspected({ world, boats }: HeadlessRegatta) {
  const plan = planOf(
    { url: "http://127.0.0.1:1", scene: "regatta", bots: 4 * boats.length, seconds: 1 },
    "token",
  );
  const listed = [...world.entities.values()].filter((each) => !each.inLimbo).map(describeEntity);
  return inspect(partiesOf(plan, 4), new Map([["regatta", listed as unknown as ListedEntity[]]]));
}

test("the largest fleet's courses are clear of each other, the island and the edge of the world", () => {
  const marks = Array.from({ length: MAX_BOATS }, (_, boat) => markOf(boat));
  const nearest = marks.map((mark, at) =>
    Math.min(...marks.slice(at + 1).map((other) => distance(mark, other))),
  );
  expect(Math.min(...nearest)).toBeGreaterThanOrEqual(2 * MAX_STRAY_U + 12);
  expect(Math.min(...marks.map((mark) => distance(mark, ORIGIN)))).toBeGreaterThan(MAX_STRAY_U + 32);
  expect(Math.max(...marks.flatMap(({ x, z }) => [x, z]))).toBeLessThan(4096 - MAX_STRAY_U - 4);
});

test("a squadron holds its course for ten minutes, among sleeping boats that never wake", () => {
  const regatta = new HeadlessRegatta(25);
  regatta.addSleepers(2000);
  const heard = new Set<string>();
  regatta.time(30);
  regatta.world.observe((_, name) => heard.add(name));
  for (let second = 1; second < 600; second++) {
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
