import type { Point } from "keelson/client";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { type handlesOn, spawnServer } from "../support/server.ts";
import { limitFrameRate } from "./chromium.ts";

const PATIENCE_MS = 60_000;

const JWT = /eyJ[\w-]+\.[\w-]+\./;

/** Few pixels, since every one of them is drawn in software. */
const SMALL: BrowserContextOptions = { viewport: { width: 560, height: 500 } };
export const PHONE: BrowserContextOptions = {
  viewport: { width: 360, height: 640 },
  hasTouch: true,
  isMobile: true,
};

/** Asserts on what `read` gives, as soon as that holds. */
export const eventually = <T>(read: () => Promise<T>) =>
  expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });

/** One tab of the game. */
export class Tab {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  async ready(): Promise<void> {
    await this.page.waitForFunction(() => window.keelson !== undefined);
    await this.page.locator("#curtain").waitFor({ state: "hidden" });
  }

  id(): Promise<number> {
    return this.page.evaluate(() => window.keelson.game.me.id);
  }

  /** An entity as this tab knows it. */
  sees(id: number) {
    return this.page.evaluate((id) => {
      const entity = window.keelson.game.entities.get(id);
      return (
        entity && {
          ...entity.position,
          ...entity.fields,
          platform: entity.platform?.id,
          tags: [...entity.tags],
        }
      );
    }, id);
  }

  text(selector: string): Promise<string> {
    return this.page.locator(selector).innerText();
  }

  /** The boat card's crew list, as a name and what they are doing. */
  aboard(): Promise<string[]> {
    return this.page.locator("#aboard li").evaluateAll((rows) =>
      rows.map((row) =>
        [...row.children]
          .map((cell) => cell.textContent)
          .join(" ")
          .trim(),
      ),
    );
  }

  /** Returns what gives every notice since this call, because one may fade before a slow test looks. */
  async recordNotices(): Promise<() => Promise<string[]>> {
    const said = await this.page.locator(".keelson-notice").evaluateHandle((notice) => {
      const said: string[] = [];
      new MutationObserver(() => said.push(notice.textContent ?? "")).observe(notice, { childList: true });
      return said;
    });
    return () => said.jsonValue();
  }

  prompt(words: string) {
    return this.page.locator(".keelson-offer", { hasText: words });
  }

  /** Presses the key that the prompt shows. */
  async pressFor(words: string): Promise<void> {
    // Keys change hands while the drawn player catches up with the server's.
    await this.page.waitForFunction(() => {
      const { game } = window.keelson;
      const [drawn, { x, z }] = [game.pose(game.me), game.me.position];
      return game.me.platform?.hasTag("boat_moving") || Math.hypot(drawn.x - x, drawn.z - z) < 0.05;
    });
    await this.page.keyboard.press(await this.prompt(words).locator("kbd").innerText());
  }

  /** Holds a key until something has happened. */
  async hold(key: string, happened: () => Promise<unknown>): Promise<void> {
    await this.page.keyboard.down(key);
    await happened();
    await this.page.keyboard.up(key);
  }

  /** Where a point is on the screen, once the camera has settled on the player, or on its deck if that is at rest. */
  async onScreen(point: Point): Promise<{ x: number; y: number }> {
    await this.page.waitForFunction(() => {
      const { game, camera } = window.keelson;
      const { x, z } = (game.me.platform ?? game.me).position;
      return Math.hypot(camera.x - x, camera.z - z) < 0.05;
    });
    // The zoom eases too.
    const scale = () => this.page.evaluate(() => window.keelson.camera.scale);
    await eventually(async () => {
      const before = await scale();
      await this.page.evaluate(() => new Promise(requestAnimationFrame));
      return Math.abs((await scale()) - before);
    }).toBeLessThan(0.01);
    return this.page.evaluate((point) => window.keelson.camera.toScreen(point), point);
  }
}

/** A server on the default map, unless `flags` say otherwise. */
export const openHarbour = async (browser: Browser, flags: string[] = []) =>
  visit(browser, await spawnServer({}, flags));

/** The test fails if any of its tabs logs an error, reaches for another origin or puts a token in a URL. */
export function visit(browser: Browser, server: ReturnType<typeof handlesOn>) {
  const { host } = new URL(server.url);
  const faults: string[] = [];
  onTestFinished(() => expect(faults).toEqual([]));

  const checkAddress = (url: string): void => {
    if (!url.startsWith("data:") && new URL(url).host !== host) faults.push(`A request left for ${url}`);
    if (!url.startsWith("data:") && JWT.test(url)) faults.push(`A token travelled in ${url}`);
  };

  return {
    server,
    faults,

    async open(query: Record<string, string>, device = SMALL, frameMs?: number): Promise<Tab> {
      const context = await browser.newContext(device);
      onTestFinished(() => context.close());
      context.setDefaultTimeout(PATIENCE_MS);
      await context.addInitScript(limitFrameRate, frameMs);
      context.on("request", (request) => checkAddress(request.url()));
      const page = await context.newPage();
      page.on("websocket", (socket) => checkAddress(socket.url()));
      page.on("pageerror", (error) => faults.push(String(error.stack)));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      await page.goto(`${server.url}/?${new URLSearchParams({ sharpness: "0.5", ...query })}`);
      const tab = new Tab(page);
      await tab.ready();
      return tab;
    },

    /** The one of a prefab that is nearest to a point. */
    async find(prefab: string, near: Point): Promise<Point & { id: number }> {
      const all: (Point & { id: number; prefab: string })[] = (await server.admin("GET", "/harbour/entities"))
        .body;
      const gap = ({ x, z }: Point) => Math.hypot(x - near.x, z - near.z);
      return all.filter((entity) => entity.prefab === prefab).sort((a, b) => gap(a) - gap(b))[0]!;
    },

    async teleport(tab: Tab, { x, z }: Point): Promise<void> {
      const id = await tab.id();
      const world = await tab.page.evaluate(() => window.keelson.game.world);
      // A key that was just let go may still carry the player off, so it is put there until it stays.
      await eventually(async () => {
        expect((await server.admin("PATCH", `/${world}/entities/${id}`, { x, z })).status).toBe(200);
        const due = await tab.page.evaluate(() => window.keelson.game.tick + 6);
        await tab.page.waitForFunction((due) => window.keelson.game.tick >= due, due);
        return tab.sees(id);
      }).toMatchObject({
        x: expect.closeTo(x, 1),
        z: expect.closeTo(z, 1),
      });
    },
  };
}
