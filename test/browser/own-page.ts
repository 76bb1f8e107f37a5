import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Point } from "keelson/client";
import { PNG } from "pngjs";
import { blocksOf } from "../support/manual.ts";
import { buildPage } from "./chromium.ts";
import type { Tab } from "./harbour.ts";

/** An image whose pixels are given as `rrggbb`, or with an alpha after that. */
export function png(width: number, height: number, colourAt: (x: number, y: number) => string): Buffer {
  const image = new PNG({ width, height });
  for (let at = 0; at < width * height; at++)
    image.data.write(colourAt(at % width, Math.floor(at / width)).padEnd(8, "f"), at * 4, "hex");
  return PNG.sync.write(image);
}

export function writeFiles(folder: string, files: Record<string, string | Buffer>): void {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Builds the page of docs/pixi.md, with its scene and the library in `window.keelson`. Returns its folder. */
export async function buildManualPage(folder: string): Promise<string> {
  const blocks = blocksOf("docs/pixi.md").filter(({ kind }) => kind === "file");
  const files = Object.fromEntries(blocks.map(({ name, code }) => [name, code]));
  writeFiles(folder, {
    ...files,
    "page/main.js": `${files["page/main.js"]}
      import { Graphics, Text } from "pixi.js";
      window.keelson = { game, scene, camera: scene.camera, createScene, createControls, Graphics, Text };`,
    "page/public/sailor.png": png(8, 8, (x) => (x < 4 ? "0000ff" : "00ffff")),
    "page/public/stall.png": png(8, 8, (x) => (x < 4 ? "ff0000" : "ffff00")),
  });
  await buildPage(join(folder, "page"));
  return join(folder, "page/dist");
}

/** The colours on the screen at some world points, as `rrggbb`. */
export async function coloursAt({ page }: Tab, points: Point[]): Promise<string[]> {
  const spots = await page.evaluate(
    (all) => all.map((point) => window.keelson.camera.toScreen(point)),
    points,
  );
  const { data, width } = PNG.sync.read(await page.screenshot());
  return spots.map(({ x, y }) => {
    const at = 4 * (Math.floor(y) * width + Math.floor(x));
    return data.toString("hex", at, at + 3);
  });
}
