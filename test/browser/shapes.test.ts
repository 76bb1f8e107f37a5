import { fileURLToPath } from "node:url";
import type { Point } from "keelson/client";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, type Tab } from "./harbour.ts";
import { coloursAt } from "./own-page.ts";

/** Open water, with no rock or shore in sight. */
const AT_SEA = { x: 160, z: 0 };
const WIDE = { viewport: { width: 800, height: 700 } };
const off = (x: number, z: number): Point => ({ x: AT_SEA.x + x, z: AT_SEA.z + z });

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

async function aboard(prefab: string, rotation = 0) {
  const harbour = await openHarbour(browser, ["--map", "open-sea"]);
  const tab = await harbour.open({ name: "Ada" }, WIDE);
  await tab.page.getByRole("button", { name: "Close the guide" }).click();
  const spawn = async (body: object) => (await harbour.server.admin("POST", "/harbour/entities", body)).body;
  const boat = await spawn({ prefab, ...AT_SEA, rotation });
  await harbour.teleport(tab, off(0.5, 0.5));
  return { ...harbour, tab, boat, spawn };
}

/** Wood has more red than blue, and the sea less. */
const drawnAt = async (tab: Tab, points: Point[]) =>
  (await coloursAt(tab, points)).map((colour) => (colour.slice(0, 2) > colour.slice(4) ? "wood" : "water"));

test("a galleon is drawn and picked by its outline, which turns as it is steered", async () => {
  const { tab, boat, find, teleport } = await aboard("galleon", Math.PI / 2);
  const [ahead, abeam] = [off(-1.5, 5), off(5, 1.5)];
  await eventually(() => drawnAt(tab, [ahead, abeam])).toEqual(["wood", "water"]);

  await tab.page.getByRole("button", { name: "Network" }).click();
  for (const [point, words] of [
    [ahead, "galleon"],
    [abeam, "Point at something"],
    [off(-1.6, -5.5), "wall"],
  ] as const) {
    const { x, y } = await tab.onScreen(point);
    await tab.page.mouse.move(x, y);
    await eventually(() => tab.text("#pointed")).toContain(words);
  }
  await tab.page.getByRole("button", { name: "Network" }).click();

  // Water that is within the enclosing circle is still water to steer for.
  const wheel = await find("steering_wheel", AT_SEA);
  await teleport(tab, { x: wheel.x, z: wheel.z + 1 });
  await tab.pressFor("Take the wheel");
  await eventually(() => tab.aboard()).toEqual(["Ada at the wheel"]);
  const east = await tab.onScreen(off(6, 0));
  await tab.page.mouse.click(east.x, east.y);
  await eventually(async () => Math.abs((await tab.sees(boat.id))!.rudderTarget!)).toBeLessThan(3);
  await eventually(() => drawnAt(tab, [ahead, abeam])).toEqual(["water", "wood"]);
});

test("a player lays planks and takes them up, by a click or a key, and the raft is drawn anew", async () => {
  const { tab, boat, spawn } = await aboard("plank_raft");
  const planks = () =>
    tab.page.evaluate((id) => window.keelson.game.entities.get(id)?.shape?.length, boat.id);
  const click = async (point: Point) => {
    const { x, y } = await tab.onScreen(point);
    await tab.page.mouse.click(x, y);
    await tab.page.mouse.move(400, 10);
  };
  for (const prefab of ["plank_kit", "plank_kit", "hammer"]) {
    const { id } = await spawn({ prefab, ...off(0, 0) });
    await tab.pressFor(`Pick up ${prefab.replace("_", " ")}`);
    await eventually(() => tab.sees(id)).toBeUndefined();
    await tab.prompt("Pick up").waitFor({ state: "detached" });
  }
  const [east, south] = [off(3, -1), off(1, 3)];
  expect(await drawnAt(tab, [east, south])).toEqual(["water", "water"]);

  await tab.page.getByRole("button", { name: "Plank kit" }).click();
  await click(off(3.8, -1.8));
  await eventually(planks).toBe(5);
  // The key builds ahead of where the player is drawn, which on a slow screen is well behind the server.
  const drawnZ = () => tab.page.evaluate(() => window.keelson.game.pose(window.keelson.game.me).z);
  await tab.hold("s", () => eventually(drawnZ).toBeGreaterThan(1.3));
  await tab.pressFor("Build the plank");
  await eventually(planks).toBe(6);
  await eventually(() => drawnAt(tab, [east, south])).toEqual(["wood", "wood"]);

  await tab.page.getByRole("button", { name: "Hammer" }).click();
  await click(east);
  await eventually(() => drawnAt(tab, [east, south])).toEqual(["water", "wood"]);
  await tab.pressFor("Take up a plank");
  await eventually(() => drawnAt(tab, [east, south])).toEqual(["water", "water"]);
  expect(await planks()).toBe(4);
});

test("the train has a station, a track and help of its own, and no sea or guide to sailing", async () => {
  const config = fileURLToPath(new URL("../../examples/train.json", import.meta.url));
  const { open, teleport } = await openHarbour(browser, ["--config", config]);
  const tab = await open({ name: "Ada" });
  await tab.onScreen({ x: 32, z: 6 });
  const isGrass = (colour = "") =>
    Number.parseInt(colour.slice(2, 4), 16) > 30 + Number.parseInt(colour.slice(4), 16);
  const [platform, lawn] = await coloursAt(tab, [
    { x: 34.5, z: 7.2 },
    { x: 34.5, z: 1.5 },
  ]);
  expect([isGrass(platform), isGrass(lawn)]).toEqual([false, true]);

  await tab.page.getByRole("button", { name: "Help" }).click();
  expect(await tab.text("#help")).toContain("Wait on the paved platform");
  expect(await tab.text("#help")).not.toMatch(/harbour|sail|wheel|water|hull|plank|guide/i);
  await tab.page.getByRole("button", { name: "Play" }).click();

  await teleport(tab, { x: 62, z: 30 });
  await tab.onScreen({ x: 62, z: 30 });
  const [beyond = ""] = await coloursAt(tab, [{ x: 69, z: 30 }]);
  expect(beyond.slice(2, 4) > beyond.slice(4), beyond).toBe(true);
  expect(await tab.page.locator("#guide").isHidden()).toBe(true);
});
