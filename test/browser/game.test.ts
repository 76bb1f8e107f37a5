import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, PHONE } from "./harbour.ts";

/** On land, due west of the sloop's mast, which stops a walker who holds east. */
const QUAY = { x: 10, z: 0 };

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

test("two pages see each other board, sit and anchor", async () => {
  const { open, find, teleport } = await openHarbour(browser);
  const [ada, bob] = [await open({ name: "Ada" }), await open({ name: "Bob" })];
  const sloop = await find("sloop", QUAY);
  const [chair, anchor] = [await find("chair", sloop), await find("anchor", sloop)];

  for (const [walker, watcher] of [
    [ada, bob],
    [bob, ada],
  ] as const) {
    const id = await walker.id();
    await teleport(walker, QUAY);
    await walker.hold("d", () => eventually(() => watcher.sees(id)).toMatchObject({ platform: sloop.id }));
  }

  await teleport(ada, { x: chair.x, z: chair.z - 0.6 });
  await eventually(() => ada.text(".keelson-offers")).toMatch(/^E\s+Sit on the chair/);
  await ada.pressFor("Sit on the chair");
  await eventually(() => bob.aboard()).toContain("Ada seated");

  await teleport(bob, { x: anchor.x, z: anchor.z + 0.6 });
  await eventually(() => bob.text(".keelson-offers")).toMatch(/^E\s+Drop the anchor/);
  await bob.pressFor("Drop the anchor");
  await eventually(() => ada.text("#boat-state")).toBe("at anchor");
  await bob.pressFor("Raise the anchor");
  await eventually(() => ada.aboard()).toContain("Bob raising the anchor");

  await ada.pressFor("Stand up");
  await eventually(() => bob.aboard()).toContain("Ada");
});

test("bots come along for a sail until they are dismissed", async () => {
  const { open, find, teleport } = await openHarbour(browser);
  const ada = await open({ name: "Ada" });
  const sloop = await find("sloop", QUAY);
  await ada.page.getByRole("button", { name: "Call bots" }).click();
  await teleport(ada, QUAY);

  await ada.hold("d", () => eventually(() => ada.text("#guide")).toContain("Press E to open the sail"));
  await eventually(() => ada.aboard()).toHaveLength(4);
  await eventually(async () => (await ada.aboard()).join()).toContain("seated");
  await ada.page.keyboard.press("e");
  await ada.pressFor("Take the wheel");
  await eventually(() => ada.text("#guide-step")).toBe("4/7");
  await ada.hold("w", () => eventually(async () => (await ada.sees(sloop.id))?.rudder).toBeLessThan(-20));
  expect(await ada.aboard()).toContain("Ada at the wheel");
  await eventually(() => ada.text("#helm-headings")).toMatch(/^\d+°, ordered 0°$/);

  await ada.page.getByRole("button", { name: "Dismiss bots" }).click();
  await eventually(() => ada.aboard()).toEqual(["Ada at the wheel"]);
});

test("a click picks a place on a bench, and moving along passes over one that is taken", async () => {
  const { open, server, teleport } = await openHarbour(browser);
  const ada = await open({ name: "Ada" });
  const id = await ada.id();
  const bench = (await server.admin("POST", "/harbour/entities", { prefab: "bench", x: 8, z: 0 })).body;
  const bob = await server.join({ name: "Bob" });
  await server.admin("PATCH", `/harbour/entities/${bob.me.id}`, { x: 9, z: 0 });
  expect(await bob.act("sit", { target: bench.id, socket: "middle" })).toEqual({ ok: true });

  // The place that is nearest to Ada is the left one.
  await teleport(ada, { x: 9, z: -1 });
  const right = await ada.onScreen({ x: 8, z: 1 });
  await ada.page.mouse.click(right.x, right.y);
  await eventually(() => ada.sees(id)).toMatchObject({
    host: bench.id,
    socket: "right",
    z: expect.closeTo(1, 1),
  });
  await ada.pressFor("Move along");
  await eventually(() => ada.sees(id)).toMatchObject({ socket: "left" });
  await eventually(async () =>
    bob.sockets(bob.entities.get(bench.id)!).map(({ holder }) => holder?.fields.name),
  ).toEqual(["Ada", "Bob", undefined]);
});

test("a name holding HTML stays text, and a new name keeps the player and stays out of the address", async () => {
  const { open, find, teleport, server } = await openHarbour(browser);
  const name = "<img src=x onerror=alert(1)>";
  const tab = await open({ name });
  const id = await tab.id();
  expect(await tab.page.getByLabel("Your name").inputValue()).toBe(name);
  const address = `${server.url}/?sharpness=0.5`;
  expect(tab.page.url()).toBe(address);

  await teleport(tab, QUAY);
  const { x, y } = await tab.onScreen(QUAY);
  await tab.page.getByRole("button", { name: "Network" }).click();
  await tab.page.mouse.move(x, y);
  await eventually(() => tab.text("#pointed")).toContain(name);
  expect(await tab.text("#tags")).toContain("player");
  const sloop = await find("sloop", QUAY);
  await teleport(tab, { x: sloop.x - 2, z: sloop.z - 1 });
  await eventually(() => tab.aboard()).toEqual([name]);
  expect(await tab.page.locator("img").count()).toBe(0);

  await tab.page.getByLabel("Your name").fill("<b>Ada</b>");
  await Promise.all([tab.page.waitForEvent("load"), tab.page.keyboard.press("Enter")]);
  await tab.ready();
  await eventually(() => tab.aboard()).toEqual(["<b>Ada</b>"]);
  expect([await tab.id(), tab.page.url()]).toEqual([id, address]);
});

test("the help's buttons are in sight on a low screen, and the chart marks the harbour from afar", async () => {
  const { open, server, teleport } = await openHarbour(browser);
  const tab = await open({ name: "Ada" }, { viewport: { width: 800, height: 320 } }, 500);
  await tab.page.getByRole("button", { name: "Help" }).click();
  expect(await tab.text("#help")).toMatch(/In the harbour/);
  expect(await tab.text("#help")).not.toMatch(/train/);
  for (const name of ["Show the guide", "Play"]) {
    const { y, height } = (await tab.page.getByRole("button", { name, exact: true }).boundingBox())!;
    expect(y + height, name).toBeLessThan(320);
  }
  // This screen is too low for the chart.
  expect(await tab.page.locator("#help").innerText()).not.toContain("chart");
  await tab.page.keyboard.press("Escape");
  await tab.page.keyboard.press("Space");
  expect(await tab.page.locator("#help").isVisible()).toBe(false);

  // No seed puts an island or a rock this far out, so the raft stays where it is put.
  await teleport(
    tab,
    (await server.admin("POST", "/harbour/entities", { prefab: "raft", x: 312, z: 0 })).body,
  );
  await tab.page.setViewportSize({ width: 800, height: 600 });
  await tab.page.reload();
  await tab.ready();
  const westRim = () =>
    tab.page
      .locator("#chart")
      .evaluate((chart: HTMLCanvasElement) => [...chart.getContext("2d")!.getImageData(20, 77, 1, 1).data]);
  await eventually(westRim).toEqual([0xe2, 0x55, 0x3f, 0xff]);
});

test("the guide and the chart are ready when the curtain lifts, before any timer has fired", async () => {
  const { open } = await openHarbour(browser);
  const tab = await open({ name: "Ada" });
  await tab.page.evaluate(() => sessionStorage.clear());
  await tab.page.addInitScript("window.setInterval = () => 0");
  await tab.page.reload();
  await tab.ready();
  expect(await tab.text("#guide-step")).toBe("1/7");
  const harbour = await tab.page.evaluate(() => sessionStorage.getItem("keelson.harbour / harbour"));
  expect(JSON.parse(harbour!)).toEqual({ x: expect.closeTo(16.3), z: 0 });
});

test("a phone walks with the stick, acts with a tap and is told of a refusal", async () => {
  const { open, find, teleport } = await openHarbour(browser);
  const phone = await open({ name: "Ada" }, PHONE);
  const id = await phone.id();
  const start = { x: 5, z: -2 };
  const chair = await find("chair", start);
  await teleport(phone, start);
  const spot = await phone.onScreen(chair);
  await phone.page.touchscreen.tap(spot.x, spot.y);
  await eventually(() => phone.text(".keelson-notice")).toContain("cannot reach");

  for (const name of ["Call bots", "Network", "Help"]) {
    const { x, width } = (await phone.page.getByRole("button", { name }).boundingBox())!;
    expect(x + width, name).toBeLessThanOrEqual(PHONE.viewport!.width);
  }

  // Playwright can only tap, and a stick has to be held.
  const touch = await phone.page.context().newCDPSession(phone.page);
  const stick = (await phone.page.locator(".keelson-stick").boundingBox())!;
  const thumb = { x: stick.x + stick.width * 0.9, y: stick.y + stick.height / 2 };
  await teleport(phone, QUAY);
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [thumb] });
  await phone.prompt("Open the sail").waitFor();
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await eventually(async () => (await phone.sees(id))?.tags).not.toContain("walking");
  await phone.prompt("Open the sail").tap();
  await eventually(() => phone.text("#boat-state")).toBe("under sail");
});

test("the panel adds lag and switches prediction, and a removed player is told why", async () => {
  const { open, server } = await openHarbour(browser);
  const tab = await open({ world: "regatta" });
  await tab.page.getByRole("button", { name: "Network" }).click();
  await tab.page.getByLabel("Added lag").first().fill("600");
  await tab.page.getByLabel("Movement prediction").check();
  await eventually(async () => Number.parseInt(await tab.text("#round-trip"), 10)).toBeGreaterThan(450);
  expect(await tab.page.evaluate(() => window.keelson.game.movementPrediction)).toBe(true);

  await server.admin("DELETE", `/regatta/entities/${await tab.id()}`);
  await eventually(() => tab.text("#curtain-title")).toBe("You were removed from this world");
  expect(await tab.text("#connection")).toBe("disconnected");
});
