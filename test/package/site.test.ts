import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, inject, test } from "vitest";
import { launchChromium } from "../browser/chromium.ts";
import { blocksOf, PAGES, readPage } from "../support/manual.ts";
import { keelson, run } from "./project.ts";

const installed = inject("installed");
let server;
let browser;
let page;
let url;
const errors = [];

beforeAll(async () => {
  server = spawn(keelson(installed), ["docs"], { cwd: installed });
  [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(String(await once(server.stdout, "data")));
  browser = await launchChromium();
  page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => errors.push(error));
  page.on("request", (request) => request.url().startsWith(url) || errors.push(request.url()));
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

async function openFromMenu(title) {
  await page.goto(url);
  const link = page.locator(".site-menu a").getByText(title, { exact: true }).first();
  await page.goto(await link.evaluate((text) => text.closest("a").href));
}

test.each([
  ["glossary", "Concepts"],
  ["definePlace", "definePlace"],
])("a search for %s finds %s", async (words, title) => {
  await page.goto(url);
  await page.getByRole("button", { name: "Search" }).click();
  // The index loads after the page does.
  await expect
    .poll(async () => {
      await page.getByRole("combobox").first().fill("");
      await page.getByRole("combobox").first().fill(words);
      await page
        .locator("#tsd-search-results li")
        .first()
        .waitFor({ timeout: 2000 })
        .catch(() => {});
      return (await page.locator("#tsd-search-results").textContent()) ?? "";
    })
    .toContain(title);
});

test("a name in a guide links to its signature", async () => {
  await openFromMenu("A station of your own");
  await page.getByRole("link", { name: /^leapTo\(/ }).click();
  await expect.poll(() => page.locator(".tsd-signature").first().textContent()).toMatch(/ticks: number/);
});

test("every diagram is drawn, with nothing fetched from elsewhere", async () => {
  const counts = PAGES.map((path) => [
    path,
    blocksOf(path).filter(({ language }) => language === "mermaid").length,
  ]);
  for (const [path, count] of counts.filter(([, count]) => count > 0)) {
    await openFromMenu(/^# (.*)/.exec(readPage(path))[1]);
    const drawn = page.locator('.mermaid svg[aria-roledescription]:not([aria-roledescription="error"])');
    const widths = () =>
      drawn.evaluateAll((all) => all.map((svg) => svg.getBoundingClientRect().width > 200));
    await expect.poll(widths, { message: path }).toEqual(Array(count).fill(true));
    // From the cache, Mermaid is ready while TypeDoc still hides the page.
    await page.reload();
    await expect.poll(widths, { message: path }).toEqual(Array(count).fill(true));
  }
  expect(errors).toEqual([]);
});

test("no page of the manual is wider than a phone", async () => {
  const phone = await browser.newPage({ viewport: { width: 375, height: 700 }, javaScriptEnabled: false });
  const tooWide = [];
  for (const file of readdirSync(join(installed, "node_modules/keelson/site/documents"))) {
    await phone.goto(`${url}/documents/${file}`);
    if (await phone.evaluate(() => document.documentElement.scrollWidth > 375)) tooWide.push(file);
  }
  expect(tooWide).toEqual([]);
});

test("a port that is taken, or is no number, gets a clear error", async () => {
  const docs = (port) => run(installed, keelson(installed), "docs", "--port", port);
  await expect(docs(new URL(url).port)).rejects.toThrow(/keelson: .*address already in use/);
  await expect(docs("eighty")).rejects.toThrow("a whole number from 0 to 65535");
});
