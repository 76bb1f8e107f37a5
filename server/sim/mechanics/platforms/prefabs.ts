import { definePrefab, setShape, shapeText, z } from "../../kernel/index.ts";
import { WalkablePlatform } from "./platform.ts";
import { Solid } from "./solid.ts";

/** @prefab sea_stack A round rock, which is an obstacle to walkers and boats. */
export const seaStack = definePrefab({
  name: "sea_stack",
  properties: z.strictObject({
    radius: z.number().min(0.1).max(16).default(1.5).describe("The size of the rock, in u"),
    breaksAtSpeed: z
      .number()
      .min(0)
      .optional()
      .describe("A boat that hits the rock at this speed, in u/s, destroys it. If unset, it never breaks"),
  }),
  build(stack, tuning, { radius, breaksAtSpeed = null }) {
    stack.radius = radius;
    stack.add(Solid, { restitution: tuning.boat.restitution, breaksAtSpeed });
  },
});

/** @prefab deck A platform of any shape that is not a boat, such as a jetty or a lift. */
export const deck = definePrefab({
  name: "keelson:deck",
  properties: z.strictObject({
    shape: shapeText
      .prefault("-4,-2 4,-2 4,2 -4,2")
      .describe("The outline of the deck, as `x,z` points in u"),
    capacity: z
      .int()
      .min(0)
      .optional()
      .describe("The most characters that the deck holds. If unset, there is no limit"),
  }),
  build(entity, _, { shape, capacity }) {
    setShape(entity, shape);
    entity.add(WalkablePlatform, { capacity });
  },
});

/** @prefab wall An obstacle of any shape, on land, at sea or on a deck. */
export const wall = definePrefab({
  name: "keelson:wall",
  properties: z.strictObject({
    shape: shapeText
      .prefault("-2,-0.125 2,-0.125 2,0.125 -2,0.125")
      .describe("The outline of the wall, as `x,z` points in u"),
  }),
  build(entity, tuning, { shape }) {
    setShape(entity, shape);
    entity.add(Solid, { restitution: tuning.boat.restitution });
  },
});
