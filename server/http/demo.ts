import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import express, { Router } from "express";

/** From the build, and from the source tree beside a build. */
const PLACES = ["../../demo/", "../../dist/demo/"];

/** Serves the browser game at `/`. */
export function demoRoutes(): Router {
  const folder = PLACES.map((place) => fileURLToPath(new URL(place, import.meta.url))).find((path) =>
    existsSync(path),
  );
  const router = Router();
  if (folder) router.use(express.static(folder));
  return router.get("/", (_, response) => {
    response.type("text").send("Keelson is running. Its browser game is not built: run npm run build.\n");
  });
}
