import { definePrefab, setShape, shapeText, z } from "../../kernel/index.ts";
import { WalkablePlatform } from "./platform.ts";
import { Solid } from "./solid.ts";

export const seaStack = definePrefab({
  name: "sea_stack",
  properties: z.strictObject({
    radius: z.number().min(0.1).max(16).default(1.5),
    breaksAtSpeed: z.number().min(0).optional(),
  }),
  build(stack, tuning, { radius, breaksAtSpeed = null }) {
    stack.radius = radius;
    stack.add(Solid, { restitution: tuning.boat.restitution, breaksAtSpeed });
  },
});

export const deck = definePrefab({
  name: "deck",
  properties: z.strictObject({
    shape: shapeText.prefault("-4,-2 4,-2 4,2 -4,2"),
    capacity: z.int().min(0).optional(),
  }),
  build(entity, _, { shape, capacity }) {
    setShape(entity, shape);
    entity.add(WalkablePlatform, { capacity });
  },
});

export const wall = definePrefab({
  name: "wall",
  properties: z.strictObject({ shape: shapeText.prefault("-2,-0.125 2,-0.125 2,0.125 -2,0.125") }),
  build(entity, tuning, { shape }) {
    setShape(entity, shape);
    entity.add(Solid, { restitution: tuning.boat.restitution });
  },
});
