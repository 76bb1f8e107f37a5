import { definePlugin, definePrefab, loadWorld, raycast, shapeOf } from "keelson/sim";
import { expect, test } from "vitest";
import { objects, tmx } from "./maps.ts";
import { open } from "./wall-probes.ts";

const [ACROSS, DOWN, DIAGONAL] = [2 ** 31, 2 ** 30, 2 ** 29];
const SIDE = 40;
const WALL = 2;

const FENCE = '<object x="0" y="6" width="16" height="4"/>';
/** In the top left corner, and twice as wide as it is high. */
const CORNER = '<object x="0" y="0" width="8" height="4"/>';

const tile = (id: number, shapes: string, attributes = 'type="wall"', more = "") =>
  `<tile id="${id}" ${attributes}>${more}<objectgroup>${shapes}</objectgroup></tile>`;
const tileset = (tiles: string, attributes = 'tilewidth="16" tileheight="16"') =>
  `<tileset firstgid="1" name="set" ${attributes}>${tiles}</tileset>`;

type Paint = (column: number, row: number) => number | false;
const layer = (paint: Paint, attributes = "") =>
  `<layer name="L" width="${SIDE}" height="${SIDE}" ${attributes}><data encoding="csv">${Array.from({ length: SIDE * SIDE }, (_, at) => paint(at % SIDE, Math.floor(at / SIDE)) || 0)}</data></layer>`;

/** Land of 40 × 40 tiles of 16 px, so that 4 px are 1 u. */
const mapOf = (set: string, body: string) => tmx(layer(() => 1) + body, { width: SIDE, height: SIDE }, set);

/** The cell from (8, 12) to (12, 16). */
const oneCell = (gid = WALL, attributes = "") =>
  layer((column, row) => column === 2 && row === 3 && gid, attributes);

test("a fence is one wall, which stops a player, and another fence is another wall", () => {
  const fences = layer((column, row) => (row === 5 || row === 7) && column >= 2 && column < 12 && WALL);
  const { walls, warnings, walk, world } = open(mapOf(tileset(tile(1, FENCE)), fences));
  expect(warnings).toEqual([]);
  expect(walls.map((wall) => [wall.x, wall.z, shapeOf(wall)?.flat().length])).toEqual([
    [28, 22, 4],
    [28, 30, 4],
  ]);
  expect(walk({ x: 16, z: 18 }, 0, 1, 60).at(-1)?.z).toBeCloseTo(21);
  expect(loadWorld(world.save()).hash()).toBe(world.hash());
});

test.each([
  [0, [8, 12, 10, 13]],
  [ACROSS, [10, 12, 12, 13]],
  [DOWN, [8, 15, 10, 16]],
  [ACROSS + DOWN, [10, 15, 12, 16]],
  [DIAGONAL, [8, 12, 9, 14]],
  [DIAGONAL + ACROSS, [11, 12, 12, 14]],
  [DIAGONAL + DOWN, [8, 14, 9, 16]],
  [DIAGONAL + ACROSS + DOWN, [11, 14, 12, 16]],
])("a shape is flipped with its tile: %i", (flip, bounds) => {
  expect(open(mapOf(tileset(tile(1, CORNER)), oneCell(WALL + flip))).bounds).toEqual(bounds);
});

test.each<[string, string, number[]]>([
  ["a turned rectangle", '<object x="8" y="0" width="8" height="4" rotation="90"/>', [9, 12, 10, 14]],
  ["an ellipse", '<object x="4" y="4" width="8" height="4"><ellipse/></object>', [9, 13, 11, 14]],
  ["a polygon", '<object x="4" y="4"><polygon points="0,0 8,0 -4,8"/></object>', [8, 13, 11, 15]],
  ["a polyline", '<object x="0" y="8"><polyline points="0,0 16,0"/></object>', [8, 13.75, 12, 14.25]],
  ["several shapes", `${CORNER}<object x="12" y="12" width="4" height="4"/>`, [8, 12, 12, 16]],
  ["a template", '<object x="4" y="4" template="post.tx"/>', [9, 13, 10, 15]],
  ["no shape, which fills the tile", "", [8, 12, 12, 16]],
])("a wall tile may have %s", (_, shapes, bounds) => {
  const files = {
    "sets/set.tsx": tileset(tile(1, shapes, 'class=" Wall"')),
    "sets/post.tx": '<template><object width="4" height="8"/></template>',
  };
  const opened = open(mapOf('<tileset firstgid="1" source="sets/set.tsx"/>', oneCell()), files);
  expect([opened.bounds, opened.warnings]).toEqual([bounds, []]);
});

const TALL = 'tilewidth="16" tileheight="32"';
const OFFSET = '<tileoffset x="4" y="-8"/>';
const image = (attributes: string) =>
  tile(1, CORNER, `type="wall" ${attributes}`, '<image source="a.png" width="32" height="64"/>');

test.each<[string, string, string, number[]]>([
  ["a tile offset", tileset(OFFSET + tile(1, CORNER)), oneCell(WALL + ACROSS), [11, 10, 13, 11]],
  ["a tall tile", tileset(tile(1, CORNER), TALL), oneCell(), [8, 8, 10, 9]],
  [
    "a tall tile on its side",
    tileset(tile(1, CORNER), TALL),
    oneCell(WALL + DIAGONAL + ACROSS),
    [15, 12, 16, 14],
  ],
  ["a tile with its own image", tileset(image("")), oneCell(), [8, 0, 10, 1]],
  ["a part of an image", tileset(image('width="16" height="24"')), oneCell(), [8, 10, 10, 11]],
  [
    "a tile that is scaled to the grid",
    tileset(OFFSET + tile(1, CORNER), `${TALL} tilerendersize="grid"`),
    oneCell(),
    [9, 11, 11, 11.5],
  ],
  [
    "one that keeps its proportions",
    tileset(tile(1, CORNER), `${TALL} tilerendersize="grid" fillmode="preserve-aspect-fit"`),
    oneCell(),
    [9, 12, 10, 12.5],
  ],
  [
    "hidden layers with offsets",
    tileset(tile(1, CORNER)),
    `<group visible="0" offsetx="16">${oneCell(WALL, 'offsety="-32"')}</group>`,
    [12, 4, 14, 5],
  ],
  ["a layer of class wall", tileset(tile(1, CORNER, "")), oneCell(WALL, 'class="wall"'), [8, 12, 10, 13]],
  ["a group of class wall", tileset(""), `<group class="wall">${oneCell()}</group>`, [8, 12, 12, 16]],
  ["a tile object", tileset(tile(1, CORNER)), objects('<object gid="2" x="32" y="64"/>'), [8, 12, 10, 13]],
  [
    "a tile object that is flipped, stretched and turned",
    tileset(tile(1, CORNER)),
    objects(`<object gid="${WALL + ACROSS}" x="32" y="64" width="32" height="16" rotation="90"/>`),
    [11, 20, 12, 24],
  ],
])("a wall lies where Tiled draws it, with %s", (_, set, body, bounds) => {
  const opened = open(mapOf(set, body));
  expect([opened.bounds, opened.warnings]).toEqual([bounds, []]);
});

test("walls merge across the chunks and layers of an infinite map in JSON", () => {
  const chunk = (x: number, data: number[]) => ({ x, y: -1, width: 2, height: 1, data });
  const objectgroup = { objects: [{ x: 0, y: 6, width: 16, height: 4 }] };
  const { walls, bounds } = open({
    ...{ orientation: "orthogonal", infinite: true, width: 1, height: 1, tilewidth: 16, tileheight: 16 },
    tilesets: [{ firstgid: 1, tilewidth: 16, tileheight: 16, tiles: [{ id: 1, type: "wall", objectgroup }] }],
    layers: [
      { type: "tilelayer", chunks: [chunk(0, [2, 1]), chunk(-2, [2, 2])] },
      { type: "tilelayer", chunks: [chunk(0, [2, 2])] },
    ],
  });
  expect([walls.length, bounds]).toEqual([1, [-8, -2.5, 8, -1.5]]);
});

test.each([3, 9, 30])("a ring of %i tiles a side keeps a player in, and is hollow", (side) => {
  const ring = layer(
    (column, row) => Math.max(Math.abs(column - 19), Math.abs(row - 19)) === side >> 1 && WALL,
  );
  const { world, walls, gapAt, walk } = open(mapOf(tileset(tile(1, "")), ring));
  const [middle, inner] = [{ x: 78, z: 78 }, (side >> 1) * 4 - 2];
  expect(gapAt(middle)).toBeCloseTo(inner);
  expect(walls.length).toBeLessThanOrEqual(side / 2);
  for (let angle = 0; angle < 360; angle++) {
    const [x, z] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
    const hit = raycast(world, middle, { x: 78 + 100 * x, z: 78 + 100 * z });
    expect(hit?.distance).toBeCloseTo(inner / Math.max(Math.abs(x), Math.abs(z)));
  }
  const end = walk(middle, 1, 0.3, 1200).at(-1)!;
  expect([end.x, end.z].map((along) => (along - 78).toFixed(2))).toEqual(
    Array(2).fill((inner - 0.5).toFixed(2)),
  );
});

test("any pattern of tiles is covered exactly, and nothing else is", () => {
  const isWall = (column: number, row: number) =>
    (column * column * 7 + row * row * row + column * row) % 5 < 3;
  const { gapAt, warnings } = open(
    mapOf(
      tileset(tile(1, "")),
      layer((column, row) => isWall(column, row) && WALL),
    ),
  );
  expect(warnings).toEqual([]);
  for (let row = 0; row < SIDE; row++)
    for (let column = 0; column < SIDE; column++)
      expect(gapAt({ x: column * 4 + 1.3, z: row * 4 + 2.7 }) < 0).toBe(isWall(column, row));
});

test("a wall has its tile's properties, and merges only with walls that have the same", () => {
  const properties = `<properties><property name="name" value="gate"/><property name="tags" value="iron"/>
    <property name="terrain" value="shallow"/><property name="note" value="x"/></properties>`;
  const set = tileset(tile(1, FENCE) + tile(2, FENCE, 'type="wall"', properties));
  const { walls, warnings } = open(
    mapOf(
      set,
      layer((column, row) => row === 1 && [2, 2, 3, 3, 2][column]!),
    ),
  );
  expect(walls.map((wall) => [wall.x, wall.name, wall.hasTag("iron"), wall.hasTag("tiled.painted")])).toEqual(
    [
      [4, undefined, false, true],
      [18, undefined, false, true],
      [12, "gate", true, true],
    ],
  );
  expect(warnings).toEqual([
    'tile 2 of tileset "set": "note" is ignored on this wall: there is no such property',
  ]);
});

test.each<[string, string, RegExp]>([
  [tile(1, FENCE, 'type="fence"'), oneCell(), /^tileset "set": the collision shapes of tile 1 are ignored/],
  [tile(1, FENCE, ""), objects('<object gid="2"/>'), /the collision shapes of tile 1 are ignored/],
  [
    tile(1, "<object><point/></object>"),
    oneCell(),
    /^tile 1 of tileset "set": its collision shape 1 makes no wall: it is a point/,
  ],
  [tile(1, '<object width="8"/>'), oneCell(), /has no area/],
  [tile(1, '<object><polygon points="0,0 8,8 8,0 0,9"/></object>'), oneCell(), /crosses itself/],
  [tile(1, '<object><polyline points="0,0"/></object>'), oneCell(), /needs two points/],
  [tile(1, '<object width="wide"/>'), oneCell(), /width must be a number/],
  [tile(1, '<object template="gone.tx"/>'), oneCell(), /no such file/],
  [tile(1, '<object width="1e8" height="1"/>'), oneCell(), /reaches more than 128 cells/],
  [tile(1, FENCE.repeat(257)), oneCell(), /its collision shapes make no wall: .*256/],
  [`<grid orientation="isometric"/>${tile(1, FENCE)}`, oneCell(), /isometric/],
  [
    tile(1, FENCE, 'type="wall"', '<properties><property name="tags" value="solid"/></properties>'),
    oneCell(),
    /makes no wall: tags/,
  ],
  [
    "",
    '<objectgroup class="wall"><object width="8" height="8"/></objectgroup>',
    /needs the class "wall" itself/,
  ],
  [tile(1, FENCE), oneCell(WALL, 'offsetx="-64"'), /1 of its tiles lie outside the map/],
  [tile(1, '<object width="1400" height="1400"/>'), layer(() => WALL), /no tile makes a wall, .* limit/],
])("what makes no wall gets a warning, and the map still loads: case %#", (tiles, body, warning) => {
  const { walls, warnings } = open(mapOf(tileset(tiles), body));
  expect([walls, warnings]).toEqual([[], [expect.stringMatching(warning)]]);
});

test("a game's own prefab named wall is not painted", () => {
  const plugins = [definePlugin({ name: "mine", prefabs: [definePrefab({ name: "wall", build() {} })] })];
  const { walls, warnings } = open(mapOf(tileset(tile(1, FENCE)), oneCell()), {}, { plugins });
  expect([walls, warnings]).toEqual([[], [expect.stringContaining("makes no wall")]]);
});

test("thousands of separate posts share entities, so that the world has room for players", () => {
  const posts = [1, 6, 11].map((x) => `<object x="${x}" y="1" width="2" height="2"/>`).join("");
  const { walls, gapAt } = open(
    mapOf(
      tileset(tile(1, posts)),
      layer(() => WALL),
    ),
  );
  expect(walls.length).toBeLessThan(100);
  expect([gapAt({ x: 80.5, z: 80.5 }), gapAt({ x: 81, z: 80.5 })]).toEqual([
    expect.closeTo(-0.25),
    expect.closeTo(0.25),
  ]);
});
