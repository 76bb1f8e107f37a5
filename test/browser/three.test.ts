import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { defineCommand, definePlugin, setShape, shapeText } from "keelson/sim";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../package/project.ts";
import { expectToCompile } from "../package/typecheck.ts";
import { blocksOf } from "../support/manual.ts";
import { startServer, tempDir } from "../support/server.ts";
import { buildPage, launchChromium, limitFrameRate } from "./chromium.ts";
import { eventually, Tab } from "./harbour.ts";
import { coloursAt, writeFiles } from "./own-page.ts";

/** Lets the test see the page. `toScreen` finds a point at any height, by default that of the decks. */
const PROBE = `
  const toScreen = ({ x, y = 0, z }) => {
    const point = new THREE.Vector3(x, y, z).project(camera);
    return { x: ((1 + point.x) * innerWidth) / 2, y: ((1 - point.y) * innerHeight) / 2 };
  };
  window.keelson = { game, camera: { toScreen }, renderer };`;

async function buildRecipe() {
  const folder = tempDir();
  const blocks = blocksOf("docs/recipes/three.md").filter(({ kind }) => kind === "file");
  const files = Object.fromEntries(blocks.map(({ name, code }) => [name, code]));
  writeFiles(folder, { ...files, "package.json": '{ "type": "module" }' });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/keelson"));
  for (const name of ["three", "@types"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  expectToCompile(folder, "page/main.ts");
  writeFiles(folder, { "page/main.ts": files["page/main.ts"] + PROBE });
  await buildPage(join(folder, "page"));
  return join(folder, "page/dist");
}

const DECK = { x: 27, z: 0, rotation: 0.6 };
const [L_SHAPE, BAR] = ["-4,-2 5,-2 5,1 -1,1 -1,6 -4,6", "-4,-2 5,-2 5,1 -4,1"];

/** The world point of a spot on the turned deck. */
const onDeck = (x, z, y = 0) => {
  const [cos, sin] = [Math.cos(DECK.rotation), Math.sin(DECK.rotation)];
  return { x: DECK.x + x * cos - z * sin, y, z: DECK.z + x * sin + z * cos };
};

function thingOf(colour) {
  const [red, green, blue] = Buffer.from(colour, "hex");
  if (blue > red) return "sea";
  return red > 3 * green ? "rider" : green < 0.8 * red ? "deck" : "land";
}

test("the Three.js page draws a rider on its spot of a turned deck, walks, and follows a change of shape", async () => {
  let deck;
  const launch = defineCommand({
    name: "launch",
    run(world) {
      deck = world.spawn("deck", { ...DECK, properties: { shape: L_SHAPE } });
      const [ada, bob] = [...world.entities.values()].filter((entity) => entity.hasTag("player"));
      ada.teleport(onDeck(-2, 0));
      bob.teleport(onDeck(4, -1));
    },
  });
  const saw = defineCommand({ name: "saw", run: () => void setShape(deck, shapeText.parse(BAR)) });
  const plugins = [definePlugin({ name: "yard", commands: [launch, saw] })];
  const server = await startServer({ plugins, pageDir: await buildRecipe() });
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 640, height: 360 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.addInitScript(limitFrameRate);
  await page.goto(server.url);
  const tab = new Tab(page);
  await tab.ready();
  const bob = await server.join();
  await server.command("harbour", "launch");
  await eventually(async () => (await tab.sees(bob.me.id))?.platform).toBe(deck.id);

  const drawnAt = async (...points) => (await coloursAt(tab, points)).map(thingOf);
  const [head, bow, arm, beside] = [onDeck(4, -1, 1.6), onDeck(4.5, 0.5), onDeck(-2.5, 5), onDeck(3, -4)];
  await eventually(() => drawnAt(head, bow, arm, beside)).toEqual(["rider", "deck", "deck", "sea"]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  const geometries = () => page.evaluate(() => window.keelson.renderer.info.memory.geometries);
  const before = await geometries();
  await server.command("harbour", "saw");
  await eventually(() => drawnAt(head, bow, arm)).toEqual(["rider", "deck", "sea"]);
  expect(await geometries()).toBe(before);

  const id = await tab.id();
  await tab.hold("d", () => eventually(async () => (await tab.sees(id)).x).toBeGreaterThan(DECK.x));
  await eventually(async () => {
    const { x, z } = await tab.sees(id);
    return page.evaluate((point) => window.keelson.camera.toScreen(point), { x, z });
  }).toEqual({ x: expect.closeTo(320, 0), y: expect.closeTo(180, 0) });
  expect(errors).toEqual([]);
});
