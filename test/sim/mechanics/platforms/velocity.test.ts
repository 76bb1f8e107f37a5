import {
  defineComponent,
  definePlugin,
  definePrefab,
  TICK_S,
  velocityOf,
  WalkablePlatform,
  z,
} from "keelson/sim";
import { expect, test } from "vitest";
import { coast, OFFSHORE } from "../../scenes.ts";

test("a component's velocity stands for its platform's, in place of the measured one", () => {
  const Engine = defineComponent({
    name: "engine",
    data: z.object({ speed: z.number().default(2) }),
    velocity: ({ speed }) => ({ x: speed, z: 0 }),
  });
  const Current = defineComponent({
    name: "current",
    data: z.object({}),
    tick: { motion: (deck) => deck.moveTo({ x: deck.x, z: deck.z + TICK_S }) },
  });
  const prefab = definePrefab({
    name: "barge",
    build(barge) {
      for (const component of [WalkablePlatform, Current, Engine]) barge.add(component);
    },
  });
  const world = coast({
    plugins: [definePlugin({ name: "barges", components: [Engine, Current], prefabs: [prefab] })],
  });
  const barge = world.spawn("barge", OFFSHORE);
  world.run({ ticks: 3 });
  expect(velocityOf(barge)).toEqual({ x: 2, z: 0 });
  barge.edit(Engine).speed = 5;
  expect(velocityOf(barge)).toEqual({ x: 5, z: 0 });
  barge.drop(Engine);
  world.run({ ticks: 3 });
  expect(velocityOf(barge)).toEqual({ x: 0, z: expect.closeTo(1) });
});
