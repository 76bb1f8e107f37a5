import { loadMap } from "keelson";
import { definePlugin, definePrefab, z } from "keelson/sim";
import { expect, test } from "vitest";
import { scratch } from "../config/scratch.ts";
import { objects, tmx } from "./maps.ts";

const prefab = (name: string, properties: z.ZodType) => definePrefab({ name, properties, build() {} });

const plugin = definePlugin({
  name: "test",
  prefabs: [
    prefab(
      "patrol",
      z.object({
        stops: z.array(z.strictObject({ x: z.number(), waits: z.array(z.int()).default([]) })).default([]),
        crew: z.preprocess((text) => String(text).split(","), z.array(z.string())).optional(),
        gear: z.literal([1, 2]).optional(),
        code: z.union([z.string(), z.number()]).optional(),
        range: z.tuple([z.number(), z.boolean()]).nullable().optional(),
      }),
    ),
    prefab(
      "renamer",
      z.preprocess(({ old }) => ({ size: old }), z.object({ size: z.number().optional() })),
    ),
  ],
});

function read(map: string | object) {
  const { map: loaded, warnings } = loadMap(scratch({ "map.tmx": map }), { plugins: [plugin] });
  return {
    properties: loaded.objects[0]?.properties,
    warnings: warnings.map((each) => each.replace('object 1 in layer "O": ', "")),
  };
}

const fromJson = (type: string, properties: object) =>
  read({
    orientation: "orthogonal",
    width: 2,
    height: 2,
    tilewidth: 16,
    tileheight: 16,
    layers: [{ type: "objectgroup", name: "O", objects: [{ id: 1, type, properties }] }],
  });

test.each([
  ["raft", { capacity: "3", spin: " -0.5 " }, { capacity: 3, spin: -0.5 }],
  ["raft", { Capacity: "3.0", name: 7, tags: 8 }, { capacity: 3, name: "7", tags: "8" }],
  ["raft", { name: "007" }, { name: "007" }],
  ["mast", { open: "True" }, { open: true }],
  ["mast", { open: "false" }, { open: false }],
  ["anchor", { lowered: 1 }, { lowered: true }],
  ["boat_leak", { size: "Small " }, { size: "small" }],
  ["sea_stack", { breaks_at_speed: "2" }, { breaksAtSpeed: 2 }],
  ["berth", { supplies: "raft", capacity: "3" }, { supplies: "raft", capacity: 3 }],
  ["patrol", { gear: "2", code: "12", range: ["1", "no"] }, { gear: 2, code: "12", range: [1, false] }],
  ["patrol", { stops: [{ x: "1", waits: "5" }] }, { stops: [{ x: 1, waits: [5] }] }],
  ["patrol", { crew: "a,b" }, { crew: "a,b" }],
  ["renamer", { old: 3 }, { old: 3 }],
])("a %s reads %j as its prefab needs", (type, given, properties) => {
  expect(fromJson(type, given)).toEqual({ properties, warnings: [] });
});

test.each([
  ["raft", { note: "mine" }, '"note" is ignored on this raft: there is no such property'],
  [
    "raft",
    { capcity: 3 },
    '"capcity" is ignored on this raft: there is no such property; did you mean "capacity"?',
  ],
  ["chair", { tag: "a" }, '"tag" is ignored on this chair: there is no such property; did you mean "tags"?'],
  ["raft", { constructor: 1 }, '"constructor" is ignored on this raft: there is no such property'],
  ["raft", { capacity: [3, 4] }, '"capacity" is ignored on this raft: it cannot be a list'],
  ["patrol", { note: [1] }, '"note" is ignored on this patrol: there is no such property'],
  ["spawn", { team: "red" }, '"team" is ignored on this spawn: there is no such property'],
])("a %s ignores %j, and says so", (type, given, warning) => {
  expect(fromJson(type, given)).toEqual({ properties: undefined, warnings: [warning] });
});

test("a note is ignored inside a class, and on a berth, which hands its properties on", () => {
  expect(fromJson("patrol", { stops: [{ x: 1, note: "" }] })).toEqual({
    properties: { stops: [{ x: 1 }] },
    warnings: [expect.stringContaining('"stops.0.note" is ignored')],
  });
  expect(fromJson("berth", { supplies: "raft", note: ["a"] })).toEqual({
    properties: { supplies: "raft" },
    warnings: [expect.stringContaining('"note" is ignored')],
  });
});

test.each(["lots", "", "1,5", "2.5", "-1", true])("a capacity of %j is refused by name", (capacity) => {
  expect(() => fromJson("raft", { capacity })).toThrow(
    'object 1 in layer "O": cannot make this raft: capacity',
  );
});

test("lists are read from TMX and from JSON, also in classes and with classes in them", () => {
  const expected = { properties: { tags: ["red", "7"], stops: [{ x: 1.5, waits: [2, 3] }] }, warnings: [] };
  const xml = `<object id="1" type="patrol"><properties>
    <property name="tags" type="list"><item value="red"/><item type="int" value="7"/></property>
    <property name="stops" type="list"><item type="class" propertytype="Stop"><properties>
      <property name="x" type="float" value="1.5"/>
      <property name="waits" type="list"><item type="int" value="2"/><item type="int" value="3"/></property>
    </properties></item></property>
  </properties></object>`;
  expect(read(tmx(objects(xml)))).toEqual(expected);

  const int = (value: number) => ({ type: "int", value });
  const stop = { type: "class", propertytype: "Stop", value: { x: 1.5, waits: [int(2), int(3)] } };
  const json = [
    { name: "tags", type: "list", value: [{ type: "string", value: "red" }, int(7)] },
    { name: "stops", type: "list", value: [stop] },
  ];
  expect(fromJson("patrol", json)).toEqual(expected);
});

test("lists nested without end are refused", () => {
  const items = `${'<item type="list">'.repeat(100)}${"</item>".repeat(100)}`;
  const xml = `<object><properties><property name="a" type="list">${items}</property></properties></object>`;
  expect(() => read(tmx(objects(xml)))).toThrow("nested more than 32 deep");
  expect(() => fromJson("raft", { a: JSON.parse("[".repeat(40) + "]".repeat(40)) })).toThrow(
    "nested more than 32 deep",
  );
});
