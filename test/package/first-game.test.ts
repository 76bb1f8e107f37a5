import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { afterAll, expect, inject, onTestFinished, test, vi } from "vitest";
import { launchChromium, limitFrameRate } from "../browser/chromium.ts";
import { blocksOf } from "../support/manual.ts";
import { freePort } from "../support/ports.ts";
import { run, scratch, startIn } from "./project.ts";

const dir = scratch();
afterAll(() => rmSync(dir, { recursive: true, force: true }));

const BLOCKS = blocksOf("docs/first-game.md");
const shell = (name: string) => BLOCKS.find((block) => block.kind === "shell" && block.name === name)!.code;
const PATIENCE = { timeout: 60_000, interval: 100 };

/** Saves the manual's files and makes its edits, for the files named. */
function follow(game: string, ...names: string[]) {
  for (const { kind, name, code } of BLOCKS.filter((block) => names.includes(block.name))) {
    const path = join(game, name);
    if (kind === "file") writeFileSync(path, code);
    else {
      const before = code.replace(/^\+.*\n/gm, "").replace(/^./gm, "");
      const after = code.replace(/^-.*\n/gm, "").replace(/^./gm, "");
      const text = readFileSync(path, "utf8");
      expect(text).toContain(before);
      writeFileSync(path, text.replace(before, after));
    }
  }
}

test("from the packed package, the manual leads to a game with its own art, map, mechanic and shop", async () => {
  const start = shell("start").replace("/path/to/keelson-0.3.0.tgz", inject("tarball"));
  await run(dir, "sh", "-ec", `export npm_config_prefer_offline=true npm_config_audit=false\n${start}`);
  const game = join(dir, "my-game");
  appendFileSync(join(game, ".env"), `PORT=${await freePort()}\n`);
  const dev = await startIn(game, "npm", "run", "dev");
  onTestFinished(async () => void (await dev.stop()));
  const reloads = () => dev.lines.filter((line) => line.includes("keelson: Serving")).length;
  async function reloadedAfter(...names: string[]) {
    const before = await vi.waitUntil(reloads, PATIENCE);
    follow(game, ...names);
    await vi.waitUntil(() => reloads() > before, PATIENCE);
  }

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 800, height: 600 } });
  await page.addInitScript(limitFrameRate);
  page.setDefaultTimeout(PATIENCE.timeout);
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  const pearls = (count: number) => page.getByText(`Pearls: ${count}`, { exact: true }).waitFor();
  const press = (label: string) => page.locator(".keelson-offer", { hasText: label }).click();
  async function pixelsOf(colour: string) {
    const { data } = PNG.sync.read(await page.screenshot());
    return (data.toString("hex").match(/.{8}/g) ?? []).filter((pixel) => pixel === `${colour}ff`).length;
  }
  const [SAND, STALL] = ["ecd9a0", "d81b60"];

  await page.goto(dev.url);
  await press("Open the oyster");
  await pearls(1);
  await expect.poll(() => pixelsOf(SAND), PATIENCE).toBeGreaterThan(10_000);
  expect(await pixelsOf(STALL)).toBe(0);

  await reloadedAfter("pearls.ts", "pearls.test.ts");
  await press("Open the oyster");
  await pearls(3);

  await reloadedAfter("shop.ts", "keelson.json");
  await reloadedAfter("map/island.tmx");
  await pearls(0);
  follow(game, "public/stall.svg", "page.ts");
  const bundle = join(game, "public/page.js");
  await vi.waitUntil(
    () => existsSync(bundle) && readFileSync(bundle, "utf8").includes("Buy an oar"),
    PATIENCE,
  );
  await page.reload();
  await expect.poll(() => pixelsOf(STALL), PATIENCE).toBeGreaterThan(100);
  await press("Buy a hammer");
  await page.getByText("You need more pearls.").waitFor();

  const backend = BLOCKS.find(({ name }) => name === "gift.js")!.code;
  writeFileSync(join(game, "gift.js"), backend.replace("http://127.0.0.1:2567", dev.url));
  const gift = () => run(game, "sh", "-ec", shell("gift"));
  expect([await gift(), await gift()]).toEqual(['{"result":1}\n', '{"result":1}\n']);
  await pearls(50);
  await press("Buy an oar");
  await pearls(47);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await dev.stop();
  await run(game, "npm", "test");
  const shipped = await startIn(game, "npm", "start");
  onTestFinished(async () => void (await shipped.stop()));
  await page.reload();
  await pearls(47);
  expect(errors).toEqual([]);

  for (const image of ["stall.svg", "oyster-empty.png"]) {
    rmSync(join(game, "public", image));
    await page.reload();
    await page.getByText(image).waitFor();
  }
});
