import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../browser/chromium.ts";
import { nextLoss } from "../support/harness.ts";
import { ADMIN_TOKEN, startServer } from "../support/server.ts";

test("an operator opens the monitor in a browser, inspects a world and closes it", async () => {
  const server = await startServer();
  const game = await server.join();
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ httpCredentials: { username: "admin", password: ADMIN_TOKEN } });
  page.setDefaultTimeout(60_000);
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error)).on("dialog", (dialog) => dialog.accept());

  await page.goto(`${server.url}/admin/monitor`);
  await page.getByText("harbour").waitFor();
  await page.getByRole("button", { name: "Inspect" }).click();
  await page.getByRole("tab", { name: "State" }).click();
  await page.getByText("terrain").first().waitFor();
  expect(await page.content()).not.toContain(game.token);

  const loss = nextLoss(game);
  await page.getByRole("button", { name: "Dispose" }).click();
  expect(await loss).toBe("world_stopped");
  expect(errors).toEqual([]);
});
