import { expect, test } from "vitest";
import { layer, load, tmx } from "./maps.ts";

const tilesOf = (body: string): string => load(tmx(body)).map.terrain.tiles;
const terrainProperty = (value: string): string =>
  `<properties><property name="terrain" value="${value}"/></properties>`;

test("a map starts at the origin and ends at its last tile", () => {
  expect(load(tmx(layer("1,1,1,0")))).toMatchObject({
    landTiles: 3,
    map: { terrain: { origin: { x: 0, z: 0 }, bounds: { minX: 0, minZ: 0, maxX: 8, maxZ: 8 } } },
  });
});

test("a tile's terrain wins over its layer's, and a layer's over its group's", () => {
  const inGroup = (body: string): string => `<group>${terrainProperty("Very Deep")}${body}</group>`;
  expect(tilesOf(inGroup(layer("1,2,3,0")))).toBe("1V1S1D1B");
  expect(tilesOf(inGroup(layer("1,2,3,0", 'class="water"')))).toBe("1B1S1D1B");
});

test("the topmost tile wins, even in a hidden layer", () => {
  expect(tilesOf(layer("1,1,3,3") + layer("2,0,1,0", 'visible="0"'))).toBe("1S2L1D");
});

test("an offset moves a layer by whole tiles, and what leaves the map is reported", () => {
  const { map, warnings } = load(tmx(layer("1,1,0,0", 'name="L" offsetx="15" offsety="16"')));
  expect(map.terrain.tiles).toBe("3B1L");
  expect(warnings).toEqual([
    expect.stringContaining("1 of its tiles lie outside"),
    expect.stringContaining("rounded to whole tiles"),
  ]);
});

test.each([
  [
    `<group name="G">${terrainProperty("shalow")}${layer("1,1,1,1")}</group>`,
    'layer "G": unknown terrain "shalow" is ignored; did you mean "shallow"?',
  ],
  [layer("1,1,1,1", 'name="L" class="deep_water"'), 'the class "deep_water" is not a terrain'],
  [layer("1,1,1,1", 'name="L" class="Ocean"'), 'the class "Ocean" is not a terrain; did you mean "water"?'],
  [layer("1,1,1,1", 'name="Water"'), "a name sets no terrain"],
  [layer("9,9,9,9"), "the tileset has only 3 tiles"],
])("land that was probably not meant gets one warning (%#)", (body, warning) => {
  expect(load(tmx(body))).toMatchObject({ landTiles: 4, warnings: [expect.stringContaining(warning)] });
});

test("a class with another purpose is land, without a warning", () => {
  expect(load(tmx(layer("1,1,1,1", 'class="sand"')))).toMatchObject({ landTiles: 4, warnings: [] });
});
