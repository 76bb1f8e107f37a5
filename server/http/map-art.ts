import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Router } from "express";
import type { Logger } from "pino";
import { MAP_ART_PATH } from "../../shared/map-art.ts";
import { InputError } from "../config/problems.ts";
import type { WorldOptions } from "../sim/simulation.ts";
import type { LoadedArt } from "../tiled/art.ts";
import { artOf } from "../tiled/load.ts";
import { HttpError } from "./errors.ts";

/** A map may name any file as its image, and only a picture is for the public. */
const IMAGE_FILE = /\.(png|jpe?g|gif|webp|avif|bmp|svg)$/i;

const HEADERS = {
  "Access-Control-Allow-Origin": "*",
  "Cache-Control": "no-cache",
  // An SVG that is opened by itself could otherwise run a script as this server.
  "Content-Security-Policy": "sandbox",
  "X-Content-Type-Options": "nosniff",
};

/** The tiles of the map of new worlds, for `keelson/pixi`. */
export function mapArtRoutes(map: WorldOptions["map"], log: Logger): Router {
  let loaded: LoadedArt | undefined;
  try {
    loaded = typeof map === "object" ? artOf(map) : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    log.warn(`The map will be drawn without its tiles: ${error.message}`);
  }
  const json = Buffer.from(JSON.stringify(loaded?.art ?? null));
  const files = loaded?.files.map((file) => resolve(file)) ?? [];

  return Router()
    .get(`/${MAP_ART_PATH}/map.json`, (_, response) => {
      response.set(HEADERS).type("json").send(json);
    })
    .get(`/${MAP_ART_PATH}/images/:number`, ({ params }, response, next) => {
      const file = /^\d+$/.test(params.number) ? files[Number(params.number)] : undefined;
      if (!file) return next();
      response.set(HEADERS);
      const name = loaded?.art.images[Number(params.number)]?.name;
      if (!IMAGE_FILE.test(file))
        throw new HttpError(404, "no_such_image", `${name} is not of a kind that browsers show`);
      if (!existsSync(file)) throw new HttpError(404, "no_such_image", `${name} is not where the map says`);
      response.sendFile(file, { dotfiles: "allow", cacheControl: false });
    });
}
