import fc from "fast-check";
import { expect, test } from "vitest";
import { convertPose, convertVector, rootOf, WORLD, worldPose } from "../../shared/frames.ts";

const number = (limit) => fc.double({ min: -limit, max: limit, noNaN: true });
const pose = fc.record({ x: number(30), z: number(30), rotation: number(Math.PI) });

/** Frames that each ride an earlier one, or nothing. */
const forest = fc
  .array(fc.tuple(pose, fc.nat()), { minLength: 1, maxLength: 8 })
  .map((specs) =>
    specs.reduce(
      (frames, [at, pick]) => frames.concat({ ...at, platform: frames[pick % (frames.length + 1)] }),
      [],
    ),
  );

/** The slow way: out to the world, a frame at a time. */
function inWorld({ x, z, rotation }, frame) {
  if (!frame) return { x, z, rotation };
  const [cos, sin] = [Math.cos(frame.rotation), Math.sin(frame.rotation)];
  const outer = { x: frame.x + x * cos - z * sin, z: frame.z + x * sin + z * cos };
  return inWorld({ ...outer, rotation: rotation + frame.rotation }, frame.platform);
}

function expectSame(a, b) {
  expect(Math.hypot(a.x - b.x, a.z - b.z)).toBeLessThan(1e-9);
  expect(Math.abs(Math.sin((a.rotation - b.rotation) / 2))).toBeLessThan(1e-9);
}

test("a pose or a vector converted between any two frames is the same in the world", () => {
  const property = fc.property(forest, pose, fc.nat(), fc.nat(), (frames, given, first, second) => {
    const [from, to] = [first, second].map((pick) => frames[pick % (frames.length + 1)]);
    expectSame(inWorld(convertPose(given, from, to), to), inWorld(given, from));
    const [tail, tip] = [{ x: 0, z: 0, rotation: 0 }, given].map((end) => convertPose(end, from, to));
    const vector = convertVector(given, from, to);
    expectSame({ ...vector, rotation: 0 }, { x: tip.x - tail.x, z: tip.z - tail.z, rotation: 0 });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("worldPose and rootOf follow what a thing rides to any depth", () => {
  const property = fc.property(forest, (frames) => {
    for (const frame of frames) {
      expectSame(worldPose(frame), inWorld(frame, frame.platform));
      expect(Math.abs(worldPose(frame).rotation)).toBeLessThanOrEqual(Math.PI);
      expect(rootOf(frame)).toBe(frame.platform === WORLD ? frame : rootOf(frame.platform));
    }
  });
  fc.assert(property, { seed: 2, numRuns: 200 });
});
