import { expect, test } from "vitest";
import { Breaker } from "../../../server/host/faults/breaker.ts";

test("a task is shut off at its third fault running, for five minutes, and then at its first", () => {
  const [breaker, a] = [new Breaker(), { name: "a" }];
  expect([0, 40_000, 41_000, 42_000].map((now) => breaker.trip(a, 1, now))).toEqual([
    undefined,
    undefined,
    undefined,
    a,
  ]);
  expect([breaker.shutOff(341_000), breaker.shutOff(342_000)]).toEqual([[a], []]);
  expect(breaker.trip(a, 1, 343_000)).toEqual(a);
});

test("one entity's faults shut a task off for that entity, and three entities' for all", () => {
  const breaker = new Breaker();
  const trip = (entity) => breaker.trip({ name: "a", entity }, 1, 0);
  expect([1, 1, 1, 1, 2, 3, 4].map(trip)).toEqual([
    undefined,
    undefined,
    { name: "a", entity: 1 },
    undefined,
    undefined,
    { name: "a" },
    undefined,
  ]);
});
