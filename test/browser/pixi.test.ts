import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { loadMap } from "keelson";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, tempDir } from "../support/server.ts";
import { launchChromium } from "./chromium.ts";
import { eventually, visit } from "./harbour.ts";
import { heard, market } from "./market.ts";
import { buildManualPage, coloursAt, png, writeFiles } from "./own-page.ts";

const [RED, GREEN, BLUE, WHITE, BROWN, PINK] = ["ff0000", "00ff00", "0000ff", "ffffff", "804000", "ff00ff"];
const [ACROSS, DOWN, DIAGONAL] = [2 ** 31, 2 ** 30, 2 ** 29];
/** The quarters of tile 2 under each flip, as Tiled draws them: top left, top right, bottom left, bottom right. */
const FLIPS: [number, string[]][] = [
  [0, [RED, GREEN, BLUE, WHITE]],
  [ACROSS, [GREEN, RED, WHITE, BLUE]],
  [DOWN, [BLUE, WHITE, RED, GREEN]],
  [ACROSS + DOWN, [WHITE, BLUE, GREEN, RED]],
  [DIAGONAL, [RED, BLUE, GREEN, WHITE]],
  [DIAGONAL + ACROSS, [BLUE, RED, WHITE, GREEN]],
  [DIAGONAL + DOWN, [GREEN, WHITE, RED, BLUE]],
  [DIAGONAL + ACROSS + DOWN, [WHITE, GREEN, BLUE, RED]],
];

/** Two tiles by two, of 8 pixels, with a margin of 1 and a spacing of 2: brown, four colours, see-through, and white. */
const SHEET = png(20, 20, (x, y) => {
  if (x % 10 === 0 || x % 10 === 9 || y % 10 === 0 || y % 10 === 9) return "000000";
  if (y > 10) return x < 10 ? PINK : WHITE;
  return x < 10 ? BROWN : [RED, GREEN, BLUE, WHITE][Number(x > 14) + 2 * Number(y > 4)]!;
});
const base64 = (cells: number[]) => deflateSync(Uint32Array.from(cells)).toString("base64");
const layer = (attributes: string, cells: number[]) =>
  `<layer ${attributes} width="4" height="4"><data encoding="base64" compression="zlib">
    ${base64([...cells, ...Array(16 - cells.length).fill(0)])}</data></layer>`;

const MAP = {
  "art/sheet.png": SHEET,
  "art/sheet.xml": `<tileset name="sheet" tilewidth="8" tileheight="8" margin="1" spacing="2" tilecount="4" columns="2">
    <image source="sheet.png" trans="ff00ff" width="20" height="20"/>
    <tile id="3"><animation><frame tileid="3" duration="700"/><frame tileid="1" duration="700"/></animation></tile>
  </tileset>`,
  "map.tmx": `<map orientation="orthogonal" width="4" height="4" tilewidth="8" tileheight="8">
    <tileset firstgid="1" source="art/sheet.xml"/>
    ${layer('name="ground"', Array(15).fill(1))}
    ${layer('name="flips"', [...FLIPS.map(([flip]) => flip + 2), 3, 0, 0, 4])}
    <group visible="0">${layer('name="hidden"', Array(15).fill(2))}</group>
    <objectgroup>
      <object type="spawn" x="16" y="20"><point/></object>
      <object gid="2" x="0" y="24" width="8" height="8" rotation="90"/>
    </objectgroup>
  </map>`,
};

let browser: Browser;
let pageDir: string;
const folder = mkdtempSync(join(tmpdir(), "keelson-page-"));
beforeAll(async () => {
  pageDir = await buildManualPage(folder);
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
});

async function openMarket(files: Record<string, string | Buffer> = MAP, dataDir?: string) {
  const mapDir = tempDir();
  writeFiles(mapDir, files);
  const { map } = loadMap(join(mapDir, "map.tmx"));
  const server = await startServer({ map, pageDir, dataDir, plugins: [market] });
  const visiting = visit(browser, server);
  const tab = await visiting.open({}, { viewport: { width: 600, height: 640 } });
  const spawn = async (prefab: string, x: number, z: number, more = {}) =>
    (await server.admin("POST", "/harbour/entities", { prefab, x, z, ...more })).body;
  await visiting.teleport(tab, { x: 8, z: 9 });
  await tab.onScreen({ x: 0, z: 0 });
  heard.length = 0;
  return { ...visiting, tab, spawn };
}

const quartersOf = (column: number, row: number) =>
  [1, 3].flatMap((z) => [1, 3].map((x) => ({ x: 4 * column + x, z: 4 * row + z })));

test("a Tiled map is drawn with its own tiles, flipped as in Tiled, and in line with the terrain", async () => {
  const { tab } = await openMarket();
  const flipped = FLIPS.flatMap((_, at) => quartersOf(at % 4, Math.floor(at / 4)));
  expect(await coloursAt(tab, flipped)).toEqual(FLIPS.flatMap(([, quarters]) => quarters));
  // A transparent colour, a tile object that is turned about its corner, and either side of the shore.
  const shore = [11.9, 12.1].map((x) => ({ x, z: 13 }));
  expect(await coloursAt(tab, [{ x: 2, z: 10 }, ...quartersOf(0, 3), ...shore])).toEqual([
    ...[BROWN, BLUE, RED, WHITE, GREEN],
    ...[BROWN, "2aa5c4"],
  ]);
  expect(
    await tab.page.evaluate((all) => all.map((at) => window.keelson.game.terrain.isLand(at)), shore),
  ).toEqual([true, false]);
  for (const frame of [RED, WHITE])
    await eventually(() => coloursAt(tab, [{ x: 13, z: 9 }])).toEqual([frame]);
});

test("a tall tile, an image layer, a tint and an opacity are drawn, and a lost image shows the terrain", async () => {
  const { tab, faults } = await openMarket({
    "tall.png": png(8, 16, (_, y) => (y < 8 ? RED : GREEN)),
    "white.png": png(8, 8, () => WHITE),
    "map.tmx": `<map orientation="orthogonal" width="4" height="4" tilewidth="8" tileheight="8">
      <tileset firstgid="1" name="pictures" tilewidth="8" tileheight="16">
        ${["white", "tall", "lost"].map((name, id) => `<tile id="${id}"><image source="${name}.png"/></tile>`).join("")}
      </tileset>
      ${layer('name="ground" tintcolor="#0000ff"', [...Array(15).fill(1), 3])}
      ${layer('name="trees"', [0, 0, 0, 0, 2])}
      <imagelayer offsetx="20" offsety="4" opacity="0.2"><image source="white.png"/></imagelayer>
    </map>`,
  });
  const points = [
    [2, 2],
    [2, 6],
    [9.5, 2.5],
    [10.5, 2.5],
    [14, 14],
  ].map(([x, z]) => ({ x: x!, z: z! }));
  expect(await coloursAt(tab, points)).toEqual([RED, GREEN, BLUE, "3333ff", "8fc468"]);
  expect(faults.splice(0)).toEqual([expect.stringContaining("404")]);
});

const WIDE = {
  "wide.png": png(16, 8, (x) => (x < 8 ? RED : GREEN)),
  "tall.png": png(8, 16, (_, y) => (y < 8 ? BLUE : WHITE)),
  "white.png": png(8, 8, () => WHITE),
  "brown.png": png(8, 8, () => BROWN),
};
const pictures = (attributes: string, ...tiles: [string, number, number, string?][]) =>
  `<tileset ${attributes}>${tiles.map(([name, width, height, more = ""], id) => `<tile id="${id}" ${more}><image source="${name}.png" width="${width}" height="${height}"/></tile>`).join("")}</tileset>`;

test.each([
  ["right-down", RED, BLUE],
  ["left-up", GREEN, WHITE],
])("tiles overlap in the render order %s, across chunks too", async (order, across, down) => {
  const chunk = (x: number, y: number, cells: string) =>
    `<chunk x="${x}" y="${y}" width="1" height="2">${cells}</chunk>`;
  const { tab } = await openMarket({
    ...WIDE,
    "map.tmx": `<map orientation="orthogonal" renderorder="${order}" infinite="1" width="4" height="4" tilewidth="8" tileheight="8">
      ${pictures('firstgid="1"', ["brown", 8, 8], ["wide", 16, 8], ["tall", 8, 16])}
      ${layer("", Array(16).fill(1))}
      <layer><data encoding="csv">${chunk(1, 0, "2,0")}${chunk(0, 0, "2,0")}${chunk(3, 0, "3,3")}</data></layer>
    </map>`,
  });
  expect(
    await coloursAt(
      tab,
      [6, 14].map((x) => ({ x, z: 2 })),
    ),
  ).toEqual([across, down]);
});

test("a fill mode and an object's opacity are drawn, and a painted wall is drawn by its tiles alone", async () => {
  const { tab } = await openMarket({
    ...WIDE,
    "map.tmx": `<map orientation="orthogonal" width="4" height="4" tilewidth="8" tileheight="8">
      ${pictures('firstgid="1"', ["brown", 8, 8], ["white", 8, 8, 'type="wall"'])}
      ${pictures('firstgid="3" tilerendersize="grid" fillmode="preserve-aspect-fit"', ["wide", 16, 8])}
      ${layer("", Array(16).fill(1))}
      ${layer("", [3, 0, 0, 2])}
      <objectgroup>
        <object gid="3" x="0" y="16" width="8" height="8"/>
        <object gid="3" x="8" y="16" width="16" height="8" opacity="0"/>
      </objectgroup>
    </map>`,
  });
  const column = [0.5, 2, 4.5, 6].map((z) => ({ x: 1, z }));
  expect(await coloursAt(tab, [...column, { x: 6, z: 6 }])).toEqual([BROWN, RED, BROWN, RED, BROWN]);
  await tab.page.waitForFunction(() => window.keelson.scene.entityAt({ x: 13, z: 3 })?.prefab === "wall");
  expect(await coloursAt(tab, [{ x: 13, z: 3 }])).toEqual([WHITE]);
});

test("a world that was saved with other terrain is drawn plain, and not with tiles that would mislead", async () => {
  const dataDir = tempDir();
  const before = await startServer({ map: "archipelago", dataDir });
  await (await before.join()).leave();
  await before.close();
  const { tab } = await openMarket(MAP, dataDir);
  expect(await coloursAt(tab, [{ x: 1, z: 1 }])).toEqual(["8fc468"]);
});

test("a prefab's look is an image, a function or a clear default", async () => {
  const { tab, spawn, server } = await openMarket();
  await spawn("stall", 5, 10, { rotation: Math.PI / 2 });
  await spawn("lantern", 10, 11);
  const statue = await spawn("statue", 6, 11.5);
  const points = [
    { x: 5, z: 9.8 },
    { x: 5, z: 10.2 },
    { x: 10, z: 11 },
  ];
  await eventually(() => coloursAt(tab, points)).toEqual([RED, "ffff00", "ff8800"]);
  await eventually(() => coloursAt(tab, [{ x: 5.8, z: 11.5 }])).not.toEqual([BROWN]);
  expect(await tab.page.evaluate((at) => window.keelson.scene.entityAt(at)?.id, statue)).toBe(statue.id);

  // An upright image is mirrored, and not turned over.
  const leftOfMe = async () => {
    const { x, z } = (await tab.sees(await tab.id()))!;
    return coloursAt(tab, [{ x: x - 0.3, z: z - 0.5 }]);
  };
  for (const [key, colour] of [
    ["a", "00ffff"],
    ["d", BLUE],
  ] as const) {
    await eventually(async () => {
      // On a busy machine a tap can be missed, or carry the player far.
      await tab.page.keyboard.press(key, { delay: 200 });
      await tab.page.waitForFunction(() => !window.keelson.game.me.hasTag("walking"));
      const seen = await leftOfMe();
      if (seen[0] !== colour)
        await server.admin("PATCH", `/harbour/entities/${await tab.id()}`, { x: 8, z: 9 });
      return seen;
    }).toEqual([colour]);
  }
});

test("with no look, an open gate is drawn, but not as a shut one is", async () => {
  const { tab, spawn } = await openMarket();
  const gates = [
    await spawn("gate", 5, 11, { properties: { open: true } }),
    await spawn("gate", 7, 11, { properties: { open: false } }),
  ];
  await eventually(async () => new Set([BROWN, ...(await coloursAt(tab, gates))]).size).toBe(3);
});

test("a wall with no look is drawn as its shape, turned as it stands", async () => {
  const { tab, spawn } = await openMarket();
  const properties = { shape: "0,0 3,0 3,1 1,1 1,2 0,2" };
  const wall = await spawn("wall", 7, 8.5, { rotation: Math.PI / 2, properties });
  const points = [
    { x: 6.5, z: 11 },
    { x: 5.3, z: 11 },
  ];
  await eventually(() => coloursAt(tab, points)).toEqual([expect.not.stringMatching(BROWN), BROWN]);
  const picked = await tab.page.evaluate(
    (all) => all.map((at) => window.keelson.scene.entityAt(at)?.id),
    points,
  );
  expect(picked).toEqual([wall.id, undefined]);
});

test("a game's own actions are offered, with fixed, pointed and typed arguments", async () => {
  const { tab, spawn } = await openMarket();
  const stall = await spawn("stall", 9, 9);
  await tab.pressFor("Buy an oar");
  await eventually(async () => heard.splice(0)).toEqual([{ target: stall.id, item: "oar" }]);
  await tab.prompt("Buy a hammer").click();
  await eventually(() => tab.text(".keelson-notice")).toBe("You cannot afford that.");

  // A click does the action that needs no choice, and never picks among the goods.
  const onStall = await tab.onScreen(stall);
  await tab.page.mouse.click(onStall.x, onStall.y);
  await eventually(async () => heard.splice(0)).toEqual([{ target: stall.id }]);
  expect(await tab.prompt("Haggle loudly").count()).toBe(1);

  const spot = await tab.onScreen({ x: 3, z: 5 });
  await tab.page.mouse.move(spot.x, spot.y);
  await tab.page.keyboard.press("v");
  await eventually(async () => heard.splice(0)).toEqual([
    { x: expect.closeTo(3, 0), z: expect.closeTo(5, 0) },
  ]);

  const answer = tab.page.getByLabel("Shout what?");
  for (const end of ["Escape", "Enter"]) {
    await tab.page.keyboard.press("c");
    await answer.pressSequentially(`<b>wave ${end}`);
    await answer.press(end);
    await answer.waitFor({ state: "detached" });
  }
  await eventually(async () => heard).toEqual([{ text: "<b>wave Enter" }]);
  expect(await tab.sees(await tab.id())).toMatchObject({ x: 8, z: 9 });
});

test("mistakes are named, a look that throws stops nothing, and a scene can be made again", async () => {
  const { tab, spawn, faults } = await openMarket();
  await spawn("statue", 5, 10);
  await spawn("lantern", 11, 10);
  await tab.page.route("**/lost.png", (route) => route.fulfill({ body: "no image" }));
  const seen = await tab.page.evaluate(async () => {
    const { game, scene, createScene, createControls, Graphics, Text } = window.keelson;
    scene.destroy();
    const left = document.querySelectorAll("canvas, .keelson-hud, style").length;
    const why = (make: () => unknown) => Promise.resolve().then(make).catch(String);
    const looks = {
      statue: (figure) => figure.part("roof"),
      lantern: (figure) => figure.body("deck").addChild(new Graphics().rect(-1, -1, 2, 2).fill(0xff00ff)),
    };
    const again = await createScene(game, { looks, ground: "plain" });
    again.layers.signs.addChild(new Text({ text: "Hello", scale: 0.02 }));
    Object.assign(window.keelson, { scene: again, camera: again.camera });
    createControls(again, { actions: { flare: { anywhere: true, label: "<i>Flare</i>" } } });
    return [
      left,
      await why(() => createScene(game, { looks: { stall: "lost.png" } })),
      await why(() => createControls(again, { actions: { flare: { key: "w" } } })),
    ];
  });
  expect(seen).toEqual([
    0,
    "Error: The look of stall: cannot load the image lost.png",
    expect.stringContaining('The action flare cannot have the key "w"'),
  ]);
  await eventually(() => coloursAt(tab, [{ x: 11, z: 10 }])).toEqual([PINK]);
  await eventually(() =>
    tab.page.evaluate(() => window.keelson.scene.entityAt({ x: 5, z: 10 })?.prefab),
  ).toBe("statue");
  await eventually(() => tab.text(".keelson-offer span")).toBe("<i>Flare</i>");
  expect(faults.splice(0)).toEqual([
    expect.stringContaining("The look of statue failed: Error: There is no layer roof"),
  ]);
});

test("a canvas takes a second scene, after the first is destroyed or while it still lives", async () => {
  const { tab, spawn } = await openMarket();
  await spawn("stall", 5, 10);
  for (const overlapping of [false, true]) {
    await tab.page.evaluate(async (overlapping) => {
      const { game, scene, createScene } = window.keelson;
      scene.destroy();
      const canvas = document.querySelector("canvas") ?? document.createElement("canvas");
      canvas.style.cssText = "position: fixed; inset: 0; width: 100%; height: 100%";
      document.body.append(canvas);
      const mount = async () => {
        const made = await createScene(game, { canvas, looks: { stall: "stall.png" } });
        await new Promise((drawn) => made.onFrame(drawn));
        return made;
      };
      const first = await mount();
      if (!overlapping) first.destroy();
      const second = await mount();
      first.destroy();
      Object.assign(window.keelson, { scene: second, camera: second.camera });
    }, overlapping);
    const points = [4.8, 5.2, 2].map((x) => ({ x, z: 10 }));
    await eventually(() => coloursAt(tab, points)).toEqual([RED, "ffff00", BROWN]);
  }
});
