import { writeFileSync } from "node:fs";
import { Command } from "commander";
import { InputError, printable } from "../config/problems.ts";
import { type Catalogue, type LoadedMap, loadTiledMap } from "../tiled/load.ts";
import { drawMap } from "../tiled/picture.ts";
import { shapesOf, warningsOfTrialRun } from "../tiled/trial-run.ts";
import { whyGateLeadsNowhere } from "../worlds/gate-warnings.ts";
import type { WorldTypes } from "../worlds/types.ts";

interface Options {
  json?: boolean;
  picture?: string;
  config?: string;
}

interface Dependencies {
  /** The built-in prefabs, and those of a config file's plugins. */
  catalogue(configFile?: string): Promise<Catalogue>;
  /** The worlds that a config file describes, which is where gates lead. */
  worldTypes?(configFile: string): Promise<WorldTypes>;
}

/** `keelson check-map`. */
export function checkMapCommand(deps: Dependencies): Command {
  return new Command("check-map")
    .description("load a Tiled map and report what the server would make of it")
    .argument("<file>", "a .tmx, .tmj or .json map")
    .option("--json", "print { width, height, landTiles, objects, warnings }")
    .option("--picture <out.png>", "draw the map to a PNG file")
    .option("--config <file>", "a config file with the plugins and the world types")
    .action(async (file: string, options: Options) => {
      const catalogue = await deps.catalogue(options.config);
      const loaded = loadTiledMap(file, catalogue);
      const { width, height, landTiles, objects } = loaded;
      const warnings = [...loaded.warnings, ...warningsOfTrialRun(loaded, catalogue.rules)];
      const gates = loaded.placed.filter(
        ({ object }) => object && catalogue.areaOf?.(object.prefab) === "gate",
      );
      const types =
        gates.length > 0 && options.config !== undefined && (await deps.worldTypes?.(options.config));
      for (const { label, object } of gates) {
        const fault = types && object && whyGateLeadsNowhere(object, types);
        if (fault) warnings.push(`${label}: this gate ${fault}`);
      }
      if (options.picture !== undefined) writePicture(options.picture, loaded, catalogue);
      const lines = options.json
        ? [JSON.stringify({ width, height, landTiles, objects, warnings })]
        : inWords(file, { ...loaded, warnings }, options.picture);
      process.stdout.write(`${lines.map(printable).join("\n")}\n`);
      if (options.config === undefined && warnings.some((warning) => warning.includes("unknown class")))
        console.error("keelson: If your plugins define these classes, add --config keelson.json");
      else if (options.config === undefined && gates.length > 0)
        console.error("keelson: To check where the gates lead, add --config keelson.json");
    });
}

function writePicture(path: string, loaded: LoadedMap, { rules }: Catalogue): void {
  // Also keeps a slip such as `--picture island.tmx` from overwriting a map.
  if (!/\.png$/i.test(path))
    throw new InputError(`${path}: the picture is a PNG, so its name must end in .png`);
  const picture = drawMap(loaded.map, shapesOf(loaded, rules));
  try {
    writeFileSync(path, picture);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "its folder does not exist" : message;
    throw new InputError(`${path}: cannot write the picture: ${cause}`, { cause: error });
  }
}

function inWords(file: string, loaded: LoadedMap, picture: string | undefined): string[] {
  const { map, width, height, landTiles, objects, placed, warnings } = loaded;
  const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? "" : "s"}`;
  const used = new Set(placed.filter(({ isPainted }) => !isPainted).map((each) => each.piece?.whole ?? each))
    .size;
  const prefabs = used - map.spawnPoints.length;
  const pieces = placed.filter(({ piece }) => piece).length;
  return [
    `${file}: ${width} × ${height} tiles, ${count(landTiles, "land tile")}`,
    `${count(objects, "object")}: ${count(prefabs, "prefab")}, ${count(map.spawnPoints.length, "spawn point")}, ${objects - used} left out`,
    ...(pieces === 0
      ? []
      : [`${count(pieces, "piece")} of wall, painted with tiles or cut from large objects`]),
    ...(warnings.length === 0 ? ["No warnings"] : warnings.map((warning) => `Warning: ${warning}`)),
    ...(picture === undefined ? [] : [`Drew ${picture}`]),
  ];
}
