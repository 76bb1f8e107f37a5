import { createWorld, defineComponent, definePlugin, z } from "keelson/sim";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../../loadtest/random.ts";
import { ASHORE, ashore, coast, reloaded } from "../../scenes.ts";

test("an id is never used again, even after a load", () => {
  const world = coast();
  const first = world.spawn("chair", ASHORE);
  world.remove(first);
  expect(reloaded(world)[0].spawn("chair", ASHORE).id).toBeGreaterThan(first.id);
});

describe("commands", () => {
  test("any finite rotation can be saved", () => {
    const world = coast();
    const chairs = [1e300, -7.7e22, 3.3e17].map((rotation) => world.spawn("chair", { ...ASHORE, rotation }));
    for (const chair of reloaded(world, ...chairs).slice(1))
      expect(Math.abs(chair.rotation)).toBeLessThanOrEqual(Math.PI);
  });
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

test("an entity's pose can be spread, as a point's can", () => {
  const { thing } = ashore("chair");
  expect({ ...thing }).toMatchObject({ x: thing.x, z: thing.z, rotation: thing.rotation, id: thing.id });
});
