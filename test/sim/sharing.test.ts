import { createWorld, defineComponent, definePlugin, loadWorld, z } from "keelson/sim";
import { expect, test } from "vitest";
import { seeded } from "../../loadtest/random.ts";

test("worlds share a terrain only if its data is the same", () => {
  const world = createWorld({ seed: 1 });
  expect(createWorld({ seed: 1 }).terrain).toBe(world.terrain);
  expect(loadWorld(world.save()).terrain).toBe(world.terrain);
  expect(createWorld({ seed: 2 }).terrain.data.tiles).not.toBe(world.terrain.data.tiles);
});

test("entities with the same components share the list of them, and each keeps its own data", () => {
  const world = createWorld({ map: "open-sea" });
  const [first, second] = [world.spawn("chair", { x: 0, z: 0 }), world.spawn("chair", { x: 5, z: 0 })];
  expect(first.components).toBe(second.components);
  for (const component of first.components) expect(first.get(component)).not.toBe(second.get(component));
});

test("components keep their order and their data through more orders of adding and dropping than are shared", () => {
  const kinds = Array.from({ length: 9 }, (_, index) =>
    defineComponent({ name: `kind${index}`, data: z.object({ step: z.int() }) }),
  );
  const world = createWorld({
    map: "open-sea",
    plugins: [definePlugin({ name: "kinds", components: kinds })],
  });
  const thing = world.spawn("boards", { x: 0, z: 0 });
  const own = thing.components.length;
  const random = seeded(1, 0);
  const model = new Map<(typeof kinds)[number], number>();
  for (let step = 0; step < 3000; step++) {
    const kind = kinds[Math.floor(random() * kinds.length)]!;
    model.delete(kind);
    if (random() < 0.3) thing.drop(kind);
    else {
      thing.add(kind, { step });
      model.set(kind, step);
    }
    const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join();
    expect(names(thing.components.slice(own))).toBe(names([...model.keys()]));
    expect(kinds.every((each) => thing.find(each)?.step === model.get(each))).toBe(true);
  }
});
