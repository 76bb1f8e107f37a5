import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Request, Router } from "express";
import type { Logger } from "pino";
import { MAP_ART_PATH } from "../../shared/map-art.ts";
import { WORLD_NAME } from "../../shared/protocol.ts";
import { InputError, quote } from "../config/problems.ts";
import type { LoadedArt } from "../tiled/art.ts";
import { artOf } from "../tiled/load.ts";
import type { WorldType, WorldTypes } from "../worlds/types.ts";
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

interface ServedArt {
  json: Buffer;
  images: { name: string | undefined; file: string }[];
}

function artToServe({ map, pattern }: WorldType, log: Logger): ServedArt {
  let loaded: LoadedArt | undefined;
  try {
    loaded = typeof map === "object" ? artOf(map) : undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const subject = pattern === undefined ? "The map" : `The map of the world type ${quote(pattern)}`;
    log.warn(`${subject} will be drawn without its tiles: ${error.message}`);
  }
  return {
    json: Buffer.from(JSON.stringify(loaded?.art ?? null)),
    images:
      loaded?.files.map((file, at) => ({ name: loaded.art.images[at]?.name, file: resolve(file) })) ?? [],
  };
}

/** The tiles of the maps of new worlds, for `keelson/pixi`. `?world=` chooses a world's type, in place of the top-level map. */
export function mapArtRoutes(worldTypes: WorldTypes, log: Logger): Router {
  const served = new Map<WorldType["map"], ServedArt>();
  for (const type of worldTypes.all.toReversed())
    if (!served.has(type.map)) served.set(type.map, artToServe(type, log));

  function artFor({ query: { world } }: Request): ServedArt {
    if (world !== undefined && !(typeof world === "string" && WORLD_NAME.test(world)))
      throw new HttpError(400, "malformed", "that is not a world's name");
    const { map } = world === undefined ? worldTypes.topLevel : worldTypes.of(world);
    return served.get(map) as ServedArt;
  }

  return Router()
    .get(`/${MAP_ART_PATH}/map.json`, (request, response) => {
      response.set(HEADERS).type("json").send(artFor(request).json);
    })
    .get(`/${MAP_ART_PATH}/images/:number`, (request, response, next) => {
      const { number } = request.params;
      const image = /^\d+$/.test(number) ? artFor(request).images[Number(number)] : undefined;
      if (!image) return next();
      response.set(HEADERS);
      const { name, file } = image;
      if (!IMAGE_FILE.test(file))
        throw new HttpError(404, "no_such_image", `${name} is not of a kind that browsers show`);
      if (!existsSync(file)) throw new HttpError(404, "no_such_image", `${name} is not where the map says`);
      response.sendFile(file, { dotfiles: "allow", cacheControl: false });
    });
}
