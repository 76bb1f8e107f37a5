import { expect, test } from "vitest";
import { load, objects, TILESET, tmx } from "./maps.ts";

const place = (body: string, tileset = TILESET) =>
  load(tmx(objects(body), { width: 10, height: 10 }, tileset));

test.each([
  ["a point", "><point/>", 10, 10],
  ["a rectangle", 'width="16" height="8">', 12, 11],
  ["a turned ellipse", 'width="16" height="8" rotation="180"><ellipse/>', 8, 9],
  ["a line", '><polyline points="0,0 -8,4 -16,-12"/>', 8, 9],
  ["a flipped tile", 'gid="2147483649" width="32" height="16">', 14, 8],
  ["a tile with no size", 'gid="1">', 12, 8],
  ["a turned tile", 'gid="1" rotation="90">', 12, 12],
])("%s is placed at its centre", (_, rest, x, z) => {
  expect(place(`<object class="chair" x="40" y="40" ${rest}</object>`).map.objects).toMatchObject([{ x, z }]);
});

test("a tile object follows its tileset's alignment and drawing offset", () => {
  const tileset =
    '<tileset firstgid="1" tilewidth="16" tileheight="16" objectalignment="topright"><tileoffset x="0" y="4"/></tileset>';
  const { map } = place('<object type="chair" gid="1" x="40" y="40" width="32" height="32"/>', tileset);
  expect(map.objects).toEqual([{ prefab: "chair", x: 6, z: 16 }]);
});

test("classes are matched whatever their case and separators", () => {
  const { map } = place(
    '<object class="SpawnPoint" x="4"/><object type="spawn" y="4"/><object class="Sea Stack"/>',
  );
  expect(map.spawnPoints).toEqual([
    { x: 1, z: 0 },
    { x: 0, z: 1 },
  ]);
  expect(map.objects).toEqual([{ prefab: "sea_stack", x: 0, z: 0 }]);
});

test("properties keep their types", () => {
  const { map } = place(`<object class="raft"><properties>
    <property name="capacity" type="int" value="3"/><property name="name" value="7"/>
    <property name="lit" type="bool" value="false"/><property name="note">a\nb</property>
    <property name="route" type="class"><properties><property name="speed" type="float" value="1.5"/></properties></property>
  </properties></object>`);
  expect(map.objects[0]?.properties).toEqual({
    capacity: 3,
    name: "7",
    lit: false,
    note: "a\nb",
    route: { speed: 1.5 },
  });
});

test("an object takes from its JSON template what it does not state", () => {
  const template = { type: "template", object: { type: "boat", width: 8, height: 8, rotation: 270 } };
  const { map } = load(tmx(objects('<object template="t/boat.tj" x="8" y="16" width="16"/>')), {
    "t/boat.tj": template,
  });
  expect(map.objects).toEqual([{ prefab: "boat", x: 3, z: 2, rotation: -Math.PI / 2 }]);
});

test("objects that are left out are counted, and named unless they are plain drawings", () => {
  const loaded = place(`<object id="1" name="Helm" class="wheel"/><object id="2" name="boat"/>
    <object id="3" class="boat" x="-1"/><object id="4" name="a note"/>`);
  expect(loaded).toMatchObject({ objects: 4, map: { objects: [] } });
  expect(loaded.warnings).toEqual([
    'object 1 "Helm" in layer "O" is left out: unknown class "wheel"; did you mean "steering_wheel"?',
    'object 2 "boat" in layer "O" is left out: it has no class, and a name does not choose a prefab',
    'object 3 in layer "O" is left out: it lies outside the map',
  ]);
});

test("an infinite map grows to hold an object out at sea", () => {
  const { map } = load(tmx(objects('<object class="boat" x="300" y="-4"/>'), { infinite: 1 }));
  expect(map.objects).toEqual([{ prefab: "boat", x: 75, z: -1 }]);
  expect(map.terrain.bounds).toEqual({ minX: 0, minZ: -64, maxX: 128, maxZ: 8 });
});

test("warnings have a limit", () => {
  const { warnings } = place(
    Array.from({ length: 1500 }, (_, id) => `<object id="${id}" class="x"/>`).join(""),
  );
  expect(warnings).toHaveLength(1001);
  expect(warnings.at(-1)).toBe("only the first 1000 warnings are listed");
});
