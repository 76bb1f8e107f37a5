import type { Point } from "keelson/client";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { spawnServer } from "../support/server.ts";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, type Tab, visit } from "./harbour.ts";
import { coloursAt } from "./own-page.ts";

const WIDE = { viewport: { width: 800, height: 520 } };
const FRAME_MS = 150;
const GATE = { x: 43, z: -41 };

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

const worldInAddress = (tab: Tab) => new URL(tab.page.url()).searchParams.get("world");

/** The chart's colour at a point that is near enough to be on it. */
const chartAt = (tab: Tab, point: Point) =>
  tab.page.locator("#chart").evaluate((chart: HTMLCanvasElement, { x, z }) => {
    const me = window.keelson.game.me.position;
    const pixel = chart.getContext("2d")!.getImageData(80 + (x - me.x) / 2, 80 + (z - me.z) / 2, 1, 1);
    return [...pixel.data.slice(0, 3)].map((part) => part.toString(16).padStart(2, "0")).join("");
  }, point);

/** Keeps the helm on the gate, as clicks on the water would, until the page shows another world. It first leaves a gate that it is in. */
async function sailTo(tab: Tab, world: string): Promise<void> {
  await tab.page.evaluate(async () => {
    const { game } = window.keelson;
    const { me } = game;
    const gate = [...game.entities.values()].find((each) => each.hasTag("keelson:gate"))!;
    const gap = () => Math.hypot(me.position.x - gate.position.x, me.position.z - gate.position.z);
    const pause = () => new Promise((resolve) => setTimeout(resolve, 300));
    while (gap() < gate.radius + 1) await pause();
    for (; game.me === me; await pause()) await game.act("steer", gate.position);
  });
  await eventually(() => tab.text("#world")).toBe(world);
}

test("a crew sails from a private harbour to Frost Sound and back, and the page follows", async () => {
  const { open, teleport } = await openHarbour(browser);
  const tab = await open({ name: "Ada", world: "cove" }, WIDE, FRAME_MS);
  const { page } = tab;
  const notices = await tab.recordNotices();
  await page.getByRole("button", { name: "Close the guide" }).click();
  // Beside the sign in the middle of the mark.
  await eventually(() => chartAt(tab, { x: GATE.x + 15, z: GATE.z - 4 })).toBe("ffc947");

  await page.getByRole("button", { name: "Call bots" }).click();
  await teleport(tab, { x: 10, z: 0 });
  await tab.hold("d", () => tab.prompt("Open the sail").waitFor());
  await eventually(() => tab.aboard()).toHaveLength(4);
  await tab.pressFor("Open the sail");
  await tab.pressFor("Take the wheel");
  await eventually(() => tab.aboard()).toContain("Ada at the wheel");

  await sailTo(tab, "cove.frost");
  await eventually(notices).toContain("You have reached Frost Sound. The ring of buoys leads back.");
  await eventually(() => tab.aboard()).toEqual(expect.arrayContaining(["Ada at the wheel"]));
  expect(await tab.aboard()).toHaveLength(4);
  expect(worldInAddress(tab)).toBe("cove.frost");
  await eventually(() => chartAt(tab, { x: 12, z: -20 })).toBe("eef5fb");

  await sailTo(tab, "cove");
  await eventually(notices).toContain("You are back in home waters.");
  expect(await tab.aboard()).toContain("Ada at the wheel");
  expect(worldInAddress(tab)).toBe("cove");
  await eventually(() => chartAt(tab, { x: -14, z: -20 })).toBe("a6d070");
  expect((await notices()).join()).not.toMatch(/connect/i);
});

test("the ground changes with the sea, bots that were left behind catch up, and old and new addresses lead there", async () => {
  const { open, server, teleport } = await openHarbour(browser);
  const tab = await open({ name: "Ada" }, WIDE, FRAME_MS);
  const playersIn = async (world: string) =>
    (await server.admin("GET", `/${world}/entities?prefab=player`)).body;
  const isSnow = async (point: Point) => {
    await teleport(tab, { x: point.x + 3, z: point.z });
    await tab.onScreen(point);
    const [colour = ""] = await coloursAt(tab, [point]);
    return colour.slice(4) > colour.slice(2, 4) && colour.slice(0, 2) > "b0";
  };
  expect(await isSnow({ x: -4, z: -14 })).toBe(false);
  await tab.page.getByRole("button", { name: "Call bots" }).click();
  await eventually(() => playersIn("harbour")).toHaveLength(4);

  const raft = (await server.admin("POST", "/harbour/entities", { prefab: "raft", x: 40, z: -20 })).body;
  await teleport(tab, raft);
  await server.admin("PATCH", `/harbour/entities/${raft.id}`, GATE);
  await eventually(() => tab.text("#world")).toBe("harbour.frost");
  await eventually(() => playersIn("harbour.frost")).toHaveLength(4);
  await eventually(() => playersIn("harbour")).toHaveLength(0);
  await tab.page.getByRole("button", { name: "Dismiss bots" }).click();
  await eventually(() => isSnow({ x: -4, z: -14 })).toBe(true);

  const id = await tab.id();
  for (const again of [() => tab.page.reload(), () => tab.page.goto(`${server.url}/?sharpness=0.5`)]) {
    await again();
    await tab.ready();
    expect([await tab.id(), worldInAddress(tab)]).toEqual([id, "harbour.frost"]);
  }
});

test("a crew that is refused or turned back is told, and keeps its boat", async () => {
  const { open, server, teleport } = visit(browser, await spawnServer({ MAX_PLAYERS: "1" }, []));
  await server.join({ world: "harbour.frost" });
  const tab = await open({ name: "Ada" }, undefined, FRAME_MS);
  const notices = await tab.recordNotices();
  const raft = (await server.admin("POST", "/harbour/entities", { prefab: "raft", x: 40, z: -20 })).body;
  await teleport(tab, raft);
  await server.admin("POST", "/harbour/entities", {
    prefab: "gate",
    x: 40,
    z: -20,
    properties: { to: "harbour" },
  });
  await eventually(notices).toContain("You cannot go that way: already done.");

  await server.admin("PATCH", `/harbour/entities/${raft.id}`, GATE);
  await eventually(notices).toContain("You cannot go that way just now.");
  await eventually(() => tab.aboard()).toEqual(["Ada"]);
  expect([await tab.text("#world"), await tab.text("#connection"), worldInAddress(tab)]).toEqual([
    "harbour",
    "connected",
    null,
  ]);
});
