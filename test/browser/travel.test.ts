import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineCommand, definePlugin, transfer, z } from "keelson/sim";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, tempDir } from "../support/server.ts";
import { launchChromium } from "./chromium.ts";
import { eventually, type Tab, visit } from "./harbour.ts";
import { buildManualPage, coloursAt, png, writeFiles } from "./own-page.ts";

const [RED, BLUE, WHITE] = ["ff0000", "0000ff", "ffffff"];

/** Six tiles by six of one colour, with a white wall tile at (2, 10). Both maps have the same terrain, and so only their art differs. */
const mapOf = (colour: string, objects: string) => ({
  [`${colour}.png`]: png(8, 4, (x) => (x < 4 ? colour : WHITE)),
  [`${colour}.tmx`]: `<map orientation="orthogonal" width="6" height="6" tilewidth="4" tileheight="4">
    <tileset firstgid="1" name="ground" tilewidth="4" tileheight="4" tilecount="2" columns="2">
      <image source="${colour}.png" width="8" height="4"/><tile id="1" type="wall"/>
    </tileset>
    <layer name="ground" width="6" height="6">
      <data encoding="csv">${Array.from({ length: 36 }, (_, at) => (at === 12 ? 2 : 1))}</data>
    </layer>
    <objectgroup><object type="spawn" x="8" y="12"><point/></object>${objects}</objectgroup>
  </map>`,
});

const GATE = `<object type="gate" x="12" y="6" width="4" height="12">
  <properties><property name="to" value="blue-*"/><property name="at" value="landing"/></properties></object>`;
const ZONE = `<object type="zone" name="landing" x="4" y="2" width="6" height="6"/>`;
const [GROUND, IN_GATE, IN_ZONE, ON_WALL] = [
  { x: 6, z: 14 },
  { x: 14, z: 8 },
  { x: 5, z: 7 },
  { x: 2, z: 11.5 },
];

const sender = definePlugin({
  name: "sender",
  commands: [
    defineCommand({
      name: "send",
      args: z.object({ id: z.int(), to: z.string() }),
      run: (world, { id, to }) => transfer(world.entity(id)!, { to }) ?? "sent",
    }),
  ],
});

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

const toll = definePlugin({ name: "toll", whyNotTransfer: () => "toll_unpaid" });

async function openRedWorld(plugins = [sender]) {
  const maps = tempDir();
  writeFiles(maps, { ...mapOf(RED, GATE), ...mapOf(BLUE, ZONE) });
  const worldTypes = {
    harbour: { map: join(maps, `${RED}.tmx`) },
    "blue-*": { map: join(maps, `${BLUE}.tmx`), quickMatch: true, maxPlayers: 1 },
  };
  const server = await startServer({ worldTypes, pageDir, plugins });
  const tab = await visit(browser, server).open({}, { viewport: { width: 640, height: 640 } });
  await tab.page.evaluate(() => {
    const notice = document.querySelector(".keelson-notice")!;
    window.said = [];
    new MutationObserver(() => window.said.push(notice.textContent)).observe(notice, { childList: true });
  });
  const send = async (to: string) => {
    const id = await tab.id();
    expect(await server.command(await worldOf(tab), "send", { id, to })).toBe("sent");
  };
  return { server, tab, send, said: () => tab.page.evaluate(() => window.said) };
}

const worldOf = (tab: Tab) => tab.page.evaluate(() => window.keelson.game.world);

test("a player who walks into a gate is shown the new world, with no swoop of the camera and no alarm", async () => {
  const { tab, said } = await openRedWorld();
  await tab.onScreen(GROUND);
  const [ground, inGate, onWall] = await coloursAt(tab, [GROUND, IN_GATE, ON_WALL]);
  expect([ground, onWall]).toEqual([RED, WHITE]);
  expect(inGate).not.toBe(RED);
  await tab.page.evaluate(() => {
    const { game, scene, camera } = window.keelson;
    const stop = scene.onFrame(() => {
      if (game.world === "harbour") return;
      const { x, z } = game.pose(game.me);
      window.firstGap = Math.hypot(camera.x - x, camera.z - z);
      stop();
    });
  });

  await tab.hold("d", () => eventually(() => worldOf(tab)).toBe("blue-1"));
  await eventually(() => tab.page.evaluate(() => window.firstGap)).toBe(0);
  await tab.page.evaluate(() => window.keelson.camera.zoomBy(2));
  // The gate is gone, the zone is not drawn, and the wall has no figure over its tile.
  await eventually(() => coloursAt(tab, [GROUND, IN_GATE, IN_ZONE, ON_WALL])).toEqual([
    BLUE,
    BLUE,
    BLUE,
    WHITE,
  ]);
  expect((await said()).filter((words) => /connect/i.test(words))).toEqual([]);
});

test("going there and back again leaves no textures behind", async () => {
  const { tab, send } = await openRedWorld();
  await tab.page.evaluate(() => {
    const gl = WebGL2RenderingContext.prototype;
    const { createTexture, deleteTexture } = gl;
    window.textures = new Set();
    gl.createTexture = function () {
      const texture = createTexture.call(this);
      window.textures.add(texture);
      return texture;
    };
    gl.deleteTexture = function (texture) {
      window.textures.delete(texture);
      deleteTexture.call(this, texture);
    };
  });
  const counts: number[] = [];
  for (let trip = 0; trip < 3; trip++) {
    for (const [world, colour] of [
      ["blue-1", BLUE],
      ["harbour", RED],
    ]) {
      await send(world);
      await eventually(() => coloursAt(tab, [GROUND])).toEqual([colour]);
    }
    counts.push(await tab.page.evaluate(() => window.textures.size));
  }
  expect(counts[0]).toBeGreaterThan(0);
  expect(counts).toEqual([counts[0], counts[0], counts[0]]);
});

test("a player whose journey fails is told so, and plays on", async () => {
  const { server, tab, send, said } = await openRedWorld();
  await server.join({ world: "blue-1" });
  await send("blue-1");
  await eventually(said).toContain("You cannot go that way just now.");
  const id = await tab.id();
  const { z } = (await tab.sees(id))!;
  await tab.hold("s", () => eventually(async () => (await tab.sees(id))!.z).toBeGreaterThan(z + 1));
  expect(await worldOf(tab)).toBe("harbour");
});

test("a player whom a gate refuses is told why", async () => {
  const { tab, said } = await openRedWorld([toll]);
  await tab.hold("d", () => eventually(said).toContain("You cannot go that way: toll unpaid."));
  expect(await worldOf(tab)).toBe("harbour");
});
