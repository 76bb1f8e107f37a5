import { expect, test } from "vitest";
import { LabelSpace } from "../../../client-sdk/pixi/scene/label-space.ts";

test("a name keeps off other names and off every face but its owner's", () => {
  const [ada, bob, cy] = [{}, {}, {}];
  const [onFace, below] = [0, 2].map((z) => ({ x: 0, z, width: 2, height: 0.4 }));
  const space = new LabelSpace();
  space.keepClear({ x: 1, z: 0.3, width: 1, height: 0.7 }, ada);
  expect([bob, cy, ada].map((owner) => space.claim([onFace!, below!], owner))).toEqual([1, -1, 0]);
});
