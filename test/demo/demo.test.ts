import { builtInMap, createWorld, distance, type Entity, loadWorld, type MapMaker } from "keelson";
import { expect, test } from "vitest";
import { isFrostSound } from "../../examples/browser-game/worlds.ts";
import { demo } from "../../server/demo/index.ts";
import { WorldTypes } from "../../server/worlds/types.ts";
import { Terrain } from "../../shared/terrain.ts";

const types = new WorldTypes(demo(() => true));
const mapOf = (name: string, seed = 1) => (types.of(name).map as MapMaker)({ name, seed });
const gatesOf = (name: string) => mapOf(name).objects.filter(({ prefab }) => prefab === "gate");

test.each([1, 2, 77])("with the seed %d, the harbour is all of archipelago, and one gate", (seed) => {
  const [released, own] = [
    createWorld({ map: "archipelago", seed }),
    createWorld({ ...types.optionsFor("harbour"), seed }),
  ];
  const listed = ({ id: _, prefab, x, z, rotation, radius }: Entity) =>
    JSON.stringify([prefab, x, z, rotation, radius]);
  const all = [...own.entities.values()];
  expect(all.filter(({ prefab }) => prefab !== "gate").map(listed)).toEqual(
    [...released.entities.values()].map(listed),
  );
  expect(all).toHaveLength(released.entities.size + 1);
  const { objects, ...rest } = mapOf("harbour", seed);
  expect({ ...rest, objects: objects.slice(0, -1) }).toEqual(builtInMap("archipelago", seed));
});

test("each harbour has a second sea of its own, whose gate leads back to it", () => {
  for (const harbour of ["harbour", "ada-and-bob", "a.b"]) {
    const [out] = gatesOf(harbour);
    const sound = out!.properties!.to as string;
    const [back, ...others] = gatesOf(sound);
    expect([sound, back!.properties!.to, others]).toEqual([`${harbour}.frost`, harbour, []]);
    expect([isFrostSound(sound), isFrostSound(harbour)]).toEqual([true, false]);
  }
  expect(gatesOf("a.frost.frost")[0]!.properties!.to).toBe("a");
});

test("each gate is in open water, in view of where players start", () => {
  const maps = [mapOf("harbour.frost"), ...Array.from({ length: 12 }, (_, seed) => mapOf("harbour", seed))];
  for (const { objects, terrain, spawnPoints } of maps) {
    const gate = objects.find(({ prefab }) => prefab === "gate")!;
    const radius = gate.properties!.radius as number;
    expect(distance(gate, spawnPoints[0]!)).toBeLessThan(60);
    expect(new Terrain(terrain).overlap(gate, radius, "water")).toBeUndefined();
    expect(objects.filter((each) => each !== gate && distance(each, gate) < radius + 2.5)).toEqual([]);
  }
});

test("a sloop has room to turn round at the gate of the second sea", () => {
  const [gate] = gatesOf("harbour.frost");
  const { objects, terrain } = mapOf("harbour.frost");
  expect(objects.filter((each) => each.prefab === "sea_stack" && distance(each, gate!) < 34)).toEqual([]);
  expect(new Terrain(terrain).overlap(gate!, 32, "water")).toBeUndefined();
});

test.each(["harbour", "harbour.frost"])("%s loads whole with no config", (name) => {
  const world = createWorld(types.optionsFor(name));
  world.join("ada");
  world.run({ seconds: 5 });
  const loaded = loadWorld(world.save(), { name });
  expect([loaded.warnings, loaded.hash()]).toEqual([[], world.hash()]);
  expect([...loaded.entities.values()].map(({ prefab }) => prefab)).toEqual(
    expect.arrayContaining(["sloop", "oar"]),
  );
});

test("a function that returns no map is named as the cause", () => {
  expect(() => createWorld({ name: "cove", map: (() => undefined) as never })).toThrow(
    "returned no map for the world cove",
  );
});
