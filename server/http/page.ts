import { existsSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import express, { Router } from "express";
import { InputError } from "../config/problems.ts";
import type { Settings } from "../config/settings.ts";

/** Where the built browser game is, when this runs from the build and when it runs from source. */
const PLACES = ["../../demo/", "../../dist/demo/"];

/** Serves the game's own page at `/`, or else the browser game. Throws if `pageDir` is no page, or holds the saves. */
export function pageRoutes({ pageDir, dataDir }: Settings): Router {
  const router = Router();
  if (pageDir !== undefined) {
    if (!existsSync(join(pageDir, "index.html")))
      throw new InputError("PAGE_DIR (pageDir) must be a folder that holds index.html. Is the page built?");
    const toSaves = relative(pageDir, dataDir);
    if (toSaves.split(sep)[0] !== ".." && !isAbsolute(toSaves))
      throw new InputError("PAGE_DIR (pageDir) must not hold DATA_DIR, or anyone could download the saves");
    return router.use(express.static(resolve(pageDir)));
  }

  const folder = PLACES.map((place) => fileURLToPath(new URL(place, import.meta.url))).find((path) =>
    existsSync(path),
  );
  if (folder) router.use(express.static(folder));
  return router.get("/", (_, response) => {
    response.type("text").send("Keelson is running. Its browser game is not built: run npm run build.\n");
  });
}
