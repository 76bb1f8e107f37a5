import { execFile } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { type Browser, chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

export function launchChromium(): Promise<Browser> {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const executablePath = process.env.CHROMIUM || onPath;
  if (!executablePath) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to its path.");
  // Software WebGL, so that a machine with no graphics card behaves like any other.
  return chromium.launch({
    executablePath,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
  });
}

/** A script for a page to start with. At 60 frames a second, drawing in software would take every core that the machine has. */
export function limitFrameRate(frameMs = 60) {
  const request = window.requestAnimationFrame;
  const wanted = new Set<number>();
  window.requestAnimationFrame = (draw) => {
    // The browser's own request still follows, or frames would pile up whenever drawing falls behind.
    const id = window.setTimeout(() => request((time) => wanted.delete(id) && draw(time)), frameMs);
    wanted.add(id);
    return id;
  };
  window.cancelAnimationFrame = (id) => void wanted.delete(id);
}

/** Builds a page outside the repository into its `dist`, on the library's source. */
export async function buildPage(folder: string): Promise<void> {
  const alias = {
    "keelson/client": join(ROOT, "client-sdk/index.ts"),
    "keelson/pixi": join(ROOT, "client-sdk/pixi/index.ts"),
    "pixi.js": join(ROOT, "node_modules/pixi.js/lib/index.mjs"),
  };
  writeFileSync(join(folder, "vite.config.mjs"), `export default ${JSON.stringify({ resolve: { alias } })}`);
  // In a process of its own, since Vite would take the test runner's NODE_ENV for the build's.
  const args = ["node_modules/vite/bin/vite.js", "build", folder, "--base", "./"];
  await promisify(execFile)(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, NODE_ENV: "production" },
  });
}
