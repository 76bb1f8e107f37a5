import { expect, test } from "vitest";
import { ASHORE, coast } from "../../scenes.ts";

test("an observer that is no function is refused, and does not break every later event", () => {
  const world = coast();
  expect(() => world.observe(0)).toThrow(/must be a function/);
  expect(world.spawn("chair", ASHORE).hasTag("cansit")).toBe(true);
});
