import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readGuide } from "../support/newcomer.ts";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, type Tab } from "./harbour.ts";

/** The z of each sailing boat's berth. */
const BERTHS = { sloop: 0, ancient_sloop: -10, galleon: -31.5 };
/** These tests read words, so they draw little and seldom. */
const DEVICE = { viewport: { width: 480, height: 400 } };
const FRAME_MS = 500;

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Takes one stride towards the nearest of a kind. The page presses the keys itself, since Playwright's come too late to stop in time. */
const stride = (tab: Tab, noun: string) =>
  tab.page.evaluate(async (noun) => {
    const { game } = window.keelson;
    const { x, z } = game.me.position;
    const [goal] = [...game.entities.values()]
      .filter(({ prefab }) => prefab.endsWith(noun))
      .map((entity) => ({ entity, gap: Math.hypot(entity.position.x - x, entity.position.z - z) }))
      .sort((a, b) => a.gap - b.gap);
    const next = game.waypoint(goal!.entity);
    // Not quite straight, or a mast that is dead ahead would stop the walker.
    const heading = Math.atan2(next.z - z, next.x - x) + Math.random() - 0.5;
    const codes = ["KeyD", "KeyS", "KeyA", "KeyW"].filter(
      (_, n) => Math.cos(heading - (n * Math.PI) / 2) > 0.38,
    );
    const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
    for (const code of codes) dispatchEvent(new KeyboardEvent("keydown", { code }));
    await pause(Math.min(500, 100 * goal!.gap));
    for (const code of codes) dispatchEvent(new KeyboardEvent("keyup", { code }));
    await pause(150);
  }, noun);

/** Reads the guide and does what it says, until it says that the boat has stopped. Returns all that it said. */
async function obey(tab: Tab): Promise<string> {
  const said: string[] = [];
  for (const deadline = Date.now() + 240_000; Date.now() < deadline; ) {
    const words = await tab.text("#guide-words");
    if (words !== said.at(-1)) said.push(words);
    const deed = readGuide(words);
    if (deed.kind === "done") return said.join("\n");
    if (deed.kind === "walk") await stride(tab, deed.noun);
    else {
      if (deed.kind === "press") await tab.page.keyboard.press(deed.key);
      if (deed.kind === "tap") await tab.prompt(deed.label).click();
      // A reader gives the page a moment to answer, before doing the same again.
      await tab.page.evaluate(async (words) => {
        for (let look = 0; look < 20 && document.getElementById("guide-words")!.textContent === words; look++)
          await new Promise((resolve) => setTimeout(resolve, 50));
      }, words);
    }
  }
  throw new Error(`The guide never ended:\n${said.join("\n")}`);
}

/** Sends a newcomer to each sailing boat at once, each in a world of its own, and checks that each ends at a full stop. */
async function onEachBoat(begin: (tab: Tab, put: (noun: string) => Promise<void>) => Promise<void>) {
  const { open, server, teleport } = await openHarbour(browser);
  const voyage = async ([prefab, z]: [string, number]) => {
    const tab = await open({ world: prefab }, DEVICE, FRAME_MS);
    // On a busy machine a stride ends late, and may carry the newcomer ashore. The guide then leads to the nearest boat.
    for (const each of (await server.admin("GET", `/${prefab}/entities`)).body) {
      const kind = each.supplies ?? each.prefab;
      if (kind in BERTHS && kind !== prefab) await server.admin("DELETE", `/${prefab}/entities/${each.id}`);
    }
    await teleport(tab, { x: 10, z });
    await begin(tab, async (noun) => {
      const fitting = await tab.page.evaluate(
        ([prefab, noun]) =>
          [...window.keelson.game.entities.values()].find(
            (each) => each.platform?.prefab === prefab && each.prefab.endsWith(noun!),
          )!.position,
        [prefab, noun],
      );
      await teleport(tab, fitting);
    });
    const said = await obey(tab);
    expect(said).toMatch(/to steer.*You are sailing.*let go of the wheel.*You have stopped/s);
    expect(said).toContain("Press Space to heave");

    const boat = (await tab.sees((await tab.sees(await tab.id()))!.platform!))!;
    expect(boat.tags, said).not.toContain("boat_moving");
    expect(Math.hypot(boat.x - 16, boat.z - z), said).toBeGreaterThan(5);
    expect(await tab.text("#boat h2"), said).toMatch(
      new RegExp(`^${prefab.replace("_", " ")}\\s+at anchor$`, "i"),
    );
    return said;
  };
  return Promise.all(Object.entries(BERTHS).map(voyage));
}

test("obeying the guide word for word sails each boat, and brings it to a full stop", async () => {
  await onEachBoat(async (tab) => {
    await eventually(() => tab.text("#guide-step")).toBe("1/7");
  });
});

test("so it does after the anchor is dropped, the wheel is taken first and D is pressed", async () => {
  const voyages = await onEachBoat(async (tab, put) => {
    await put("anchor");
    await tab.pressFor("Drop the anchor");
    await eventually(() => tab.text("#boat-state")).toBe("at anchor");
    await put("wheel");
    await tab.pressFor("Take the wheel");
    await tab.prompt("Let go of the wheel").waitFor();
    await tab.page.keyboard.press("d");
  });
  for (const said of voyages)
    expect(said).toMatch(/^[^!]*raise the anchor.*to open the sail.*You are sailing/s);
});
