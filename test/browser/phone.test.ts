import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "./chromium.ts";
import { eventually, openHarbour, PHONE, type Tab } from "./harbour.ts";

const SIZES = [
  { width: 390, height: 720 },
  { width: 750, height: 342 },
  { width: 802, height: 293 },
  { width: 568, height: 320 },
];
/** With the oar and the patches that a player starts with, these fill the pockets. */
const CARRIED = [
  ...["hammer", "torch", "boards", "tape", "wood_patch", "log", "twigs"],
  ...["mast_kit", "chair_kit", "plank_kit", "driftwood_oar"],
];
const PARTS = [
  ".keelson-offer, .keelson-slot, .keelson-stick, .keelson-notice[data-shown]",
  "nav button, #badge, #boat, #guide",
].join();
const LEAST_TARGET_PX = 32;

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Lists each part of the page that is off the screen, on top of another, or a button that a finger cannot press. */
const layoutFaults = ({ page }: Tab, leastPx = LEAST_TARGET_PX) =>
  page.locator(PARTS).evaluateAll((parts, least) => {
    const boxes = parts.map((part) => ({
      part,
      name: part.id || part.ariaLabel || part.textContent || part.className,
      ...part.getBoundingClientRect().toJSON(),
    }));
    return boxes.flatMap(({ part, name, left, top, right, bottom, width, height }, at) => {
      const faults = boxes
        .slice(at + 1)
        .filter(
          (other) => left < other.right && other.left < right && top < other.bottom && other.top < bottom,
        )
        .map((other) => `${name} overlaps ${other.name}`);
      if (!width) faults.push(`${name} is hidden`);
      if (left < 0 || top < 0 || right > innerWidth || bottom > innerHeight)
        faults.push(`${name} is off the screen`);
      if (!part.matches("button")) return faults;
      if (Math.min(width, height) < least) faults.push(`${name} is too small`);
      for (const y of [top + 2, bottom - 2])
        if (!part.contains(document.elementFromPoint(left + width / 2, y))) faults.push(`${name} is cut off`);
      return faults;
    });
  }, leastPx);

/** Aboard the sloop, beside its chair, with full pockets and a kit chosen. */
async function laden() {
  const { open, find, teleport, server } = await openHarbour(browser);
  const phone = await open({ name: "Ada" }, { ...PHONE, viewport: SIZES[0] });
  const { page } = phone;
  const sloop = await find("sloop", { x: 10, z: 0 });
  const chair = await find("chair", sloop);
  const spot = { x: chair.x, z: chair.z - 0.6 };
  await teleport(phone, spot);
  for (const prefab of CARRIED) {
    const { id } = (await server.admin("POST", "/harbour/entities", { prefab, ...spot })).body;
    const answer = await page.evaluate((target) => window.keelson.game.act("pick_up", { target }), id);
    expect(answer, prefab).toEqual({ ok: true });
  }
  // The pockets have no room for this, so its button stays.
  await server.admin("POST", "/harbour/entities", { prefab: "steering_wheel_kit", ...spot, x: spot.x - 1 });
  await page.getByRole("button", { name: "Chair kit", exact: true }).tap();
  await phone.prompt("Drop chair kit").waitFor();
  return { phone, page, server, chair };
}

test("on a phone, no control is off the screen or covers anything, however long the guide is", async () => {
  const { phone, page } = await laden();
  expect(await page.locator(".keelson-slot").count()).toBe(12);
  expect(await page.locator(".keelson-offer").count()).toBeGreaterThanOrEqual(7);

  await page.locator(".keelson-notice").evaluate((notice) => {
    notice.textContent = "You need boards or other wood, or cut grass for a grass hull.";
    notice.toggleAttribute("data-shown", true);
  });
  for (const sentences of [1, 40]) {
    const more = " Then wait until it has stopped moving, and go on.".repeat(sentences);
    await page.addStyleTag({ content: `#guide-words::after, #boat::after { content: "${more}" }` });
    for (const size of SIZES) {
      const name = `${size.width}x${size.height}-${sentences}`;
      await page.setViewportSize(size);
      await page.waitForFunction(({ height }) => innerHeight === height, size);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
      expect.soft(await layoutFaults(phone), name).toEqual([]);
    }
  }

  // A mouse in a small window has another layout, with no stick.
  await page.locator("#connection").click();
  await page.locator(".keelson-notice").evaluate((notice) => notice.replaceChildren("It is empty."));
  for (const size of SIZES) {
    await page.setViewportSize(size);
    expect
      .soft(await layoutFaults(phone, 24), `${size.width} with a mouse`)
      .toEqual(["keelson-stick is hidden"]);
  }
});

test("on a phone, a taken chair says so, a double tap does one thing, and Row rows while it is held", async () => {
  const { phone, page, server, chair } = await laden();
  await page.getByRole("button", { name: "Chair kit", exact: true }).tap();
  const bob = await server.join({ name: "Bob" });
  await server.admin("PATCH", `/harbour/entities/${bob.me.id}`, { x: chair.x + 0.6, z: chair.z });
  await eventually(() => bob.act("sit", { target: chair.id })).toEqual({ ok: true });
  await phone.prompt("Sit on the chair").waitFor({ state: "detached" });
  const seat = await phone.onScreen(chair);
  await page.touchscreen.tap(seat.x, seat.y);
  await eventually(() => phone.text(".keelson-notice")).toBe("Someone is using it.");
  if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/neighbours.png` });
  await bob.leave();

  // The second tap comes the moment that the button goes, however slow the machine is.
  await phone.prompt("Sit on the chair").evaluate(async (button) => {
    const { x, y, width, height } = button.getBoundingClientRect();
    const tap = () => {
      const touched = document.elementFromPoint(x + width / 2, y + height / 2)!;
      for (const name of ["pointerdown", "pointerup"])
        touched.dispatchEvent(new PointerEvent(name, { bubbles: true, pointerType: "touch" }));
    };
    tap();
    await new Promise((changed) => new MutationObserver(changed).observe(button, { childList: true }));
    tap();
  });
  await phone.prompt("Stand up").tap();
  expect((await phone.sees(chair.id))?.tags).not.toContain("fire");

  // Playwright can only tap, so the button is held through the browser's own protocol.
  const touch = await page.context().newCDPSession(page);
  const strokes = await page.evaluateHandle(() => {
    const made = { count: 0 };
    window.keelson.game.on("rowed", () => made.count++);
    return made;
  });
  await phone.prompt("Sit on the chair").waitFor();
  await page.waitForFunction(() => !window.keelson.game.me.hasTag("leaping"));
  await phone.prompt("Row").tap({ trial: true });
  const { x, y } = (await phone.prompt("Row").boundingBox())!;
  await touch.send("Input.dispatchTouchEvent", {
    type: "touchStart",
    touchPoints: [{ x: x + 20, y: y + 20 }],
  });
  await eventually(() => strokes.evaluate(({ count }) => count)).toBeGreaterThanOrEqual(3);
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  // Two seconds of the game's time hold three strokes, and only one can be on its way.
  const [before, due] = await strokes.evaluate(({ count }) => [count, window.keelson.game.tick + 60]);
  await page.waitForFunction((due) => window.keelson.game.tick >= due, due);
  expect(await strokes.evaluate(({ count }) => count)).toBeLessThanOrEqual(before + 1);
});
