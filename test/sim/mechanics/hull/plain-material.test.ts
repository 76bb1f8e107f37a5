import { leakState, patchLeak, puncture, setHealth } from "keelson/sim";
import { expect, test } from "vitest";
import { crewedBoat, healthOf } from "../../scenes.ts";

function holedBoat(health) {
  const scene = crewedBoat();
  setHealth(scene.boat, health);
  return { ...scene, leak: puncture(scene.boat, { x: 102, z: 0 }, "small") };
}

test.each([
  ["boards", 100, undefined, 150],
  ["log", 100, undefined, 112.5],
  ["boards", 200, "already_done", 200],
  ["cut_grass", 100, "unsuitable", 100],
  ["cut_grass", 200, "unsuitable", 200],
])("patchLeak with %s at %s health gives %s, and seals nothing", (prefab, health, refusal, healed) => {
  const { world, boat, leak, fit } = holedBoat(health);
  const item = fit(prefab, -2, 0);
  expect([patchLeak(leak, item), healthOf(boat), item.removed]).toEqual([refusal, healed, !refusal]);
  world.run({ seconds: 1 });
  expect(leakState(leak)).toBe("small_leak");
});
