import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, type Tab } from "./harbour.ts";

const BANNER = "The connection is lost. Reconnecting…";

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

const waysOut = (tab: Tab) => tab.page.locator("#curtain button:visible").allInnerTexts();

/** Makes every join of a tab fail, until the function that it returns is called. */
async function blockJoins({ page }: Tab) {
  await page.route("**/matchmake/**", (route) => route.fulfill({ body: "No game here" }));
  return () => page.unrouteAll();
}

test("during an outage the banner stays whatever is pressed, and afterwards the same key steers", async () => {
  const { open, find, teleport } = await openHarbour(browser);
  const tab = await open({ name: "Ada" });
  const { page } = tab;
  const sloop = await find("sloop", { x: 10, z: 0 });
  await teleport(tab, await find("steering_wheel", sloop));
  await tab.pressFor("Take the wheel");
  await tab.prompt("Let go of the wheel").waitFor();

  const unblock = await blockJoins(tab);
  // The next message is lost with the connection, whose close code is that of world_stopped.
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function () {
      WebSocket.prototype.send = send;
      this.close(4104);
    };
  });
  await page.keyboard.press("w");
  await eventually(() => tab.text(".keelson-notice")).toBe(BANNER);
  await page.mouse.click(540, 300);
  for (const key of ["e", "q", "Space", "s"]) await page.keyboard.press(key, { delay: 100 });
  expect(await page.locator(".keelson-notice[data-shown]").innerText()).toBe(BANNER);
  expect(await tab.text("#connection")).toBe("reconnecting");
  expect(await page.locator("#guide").isHidden()).toBe(true);
  for (const control of ["#name", "#bots"]) expect(await page.locator(control).isDisabled()).toBe(true);

  await unblock();
  await eventually(() => tab.text("#connection")).toBe("connected");
  await tab.hold("s", () => eventually(async () => (await tab.sees(sloop.id))?.rudderTarget).toBe(90));
  for (const control of ["#name", "#bots"]) expect(await page.locator(control).isEnabled()).toBe(true);
});

test("a new player is offered only for a refused token and is confirmed, and other failures keep the old one", async () => {
  const { open, faults, server } = await openHarbour(browser, ["--map", "open-sea"]);
  const tab = await open({ name: "Ada" });
  const { page } = tab;
  const id = await tab.id();
  const click = (name: string) =>
    Promise.all([page.waitForEvent("load"), page.getByRole("button", { name }).click()]);

  const unblock = await blockJoins(tab);
  await page.reload();
  await eventually(() => tab.text("#curtain-title")).toBe("The server cannot be reached");
  expect(await waysOut(tab)).toEqual(["Try again"]);
  await unblock();

  await page.goto(`${server.url}/?world=no such world`);
  await eventually(() => waysOut(tab)).toEqual(["Go to the main world", "Try again"]);
  await click("Go to the main world");
  await tab.ready();
  expect(await tab.id()).toBe(id);

  await page.evaluate(() => sessionStorage.setItem("keelson.token /", "forged"));
  await page.reload();
  await eventually(() => waysOut(tab)).toEqual(["Join as a new player", "Try again"]);
  // With no listener, Playwright answers no.
  await page.getByRole("button", { name: "Join as a new player" }).click();
  expect(await page.evaluate(() => sessionStorage.getItem("keelson.token /"))).toBe("forged");
  page.once("dialog", (dialog) => dialog.accept());
  await click("Join as a new player");
  await tab.ready();
  expect(await tab.id()).not.toBe(id);

  // Chromium logs each refused join as an error.
  expect(faults.splice(0)).toEqual([expect.stringContaining("400"), expect.stringContaining("401")]);
});
