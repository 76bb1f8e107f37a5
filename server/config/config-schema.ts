import { z } from "zod";
import { plainName } from "../../shared/names.ts";
import { MECHANICS } from "../sim/mechanics/index.ts";
import { tuningSchemaWith } from "../sim/simulation.ts";
import { worldTypeKeys } from "../worlds/type-schema.ts";

export const BUILT_IN_MAPS: readonly string[] = ["archipelago", "open-sea"];

const MAX_PLUGINS = 256;

const specifier = z
  .string()
  .min(1)
  .describe("A JavaScript or TypeScript file relative to the config file, or a package installed beside it");

const pluginEntrySchema = z.strictObject({
  module: specifier,
  options: z
    .unknown()
    .optional()
    .describe(
      "The argument of the function that the module exports. If it is left out, the function gets `{}`",
    ),
});

const map = (description: string): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .min(1)
    .optional()
    .meta({ description, examples: [...BUILT_IN_MAPS] });

export const worldTypeSchema = z.strictObject({
  map: map(
    "The map of new worlds of this type: `archipelago`, `open-sea`, or the path of a Tiled map relative to the config file. The default is the top-level map",
  ),
  tuning: z
    .unknown()
    .optional()
    .meta({
      description: "The numbers that differ from the top-level tuning",
      allOf: [{ $ref: "#/properties/tuning" }],
    }),
  ...worldTypeKeys,
});

export const configSchema = z
  .strictObject({
    $schema: z
      .string()
      .optional()
      .describe("Where an editor finds config.schema.json, with which it completes and checks the file"),
    map: map(
      "The map of new worlds: `archipelago`, `open-sea`, or the path of a Tiled map relative to the config file",
    ),
    pageDir: z
      .string()
      .min(1)
      .optional()
      .describe(
        "A folder with your own index.html, relative to the config file, to serve in place of the browser game",
      ),
    seed: z.int().optional().describe("A whole number that seeds the randomness of a new world"),
    tuning: (tuningSchemaWith([]) as z.ZodType as z.ZodObject)
      .catchall(z.looseObject({}).describe("A group that a plugin declares"))
      .optional()
      .describe("Numbers of the simulation and of its plugins. A number that is left out keeps its default"),
    worldTypes: z
      .record(z.string(), worldTypeSchema)
      .optional()
      .describe(
        "The settings of the worlds whose names match a pattern, such as `sea-*`. The first match wins, and any other world gets the top-level settings",
      ),
    server: specifier
      .optional()
      .describe(
        "A module with the game's own server code, which may export `authenticate`, `onReport` and `routes`. It is a file's path or a package's name",
      ),
    without: z
      .array(z.enum(MECHANICS.map(({ name }) => plainName(name))))
      .optional()
      .describe(
        "A list of built-in mechanics to leave out, such as `boats`. The mechanics that need them are left out too",
      ),
    plugins: z
      .array(
        z.union([specifier, pluginEntrySchema], {
          error: 'must be a module\'s name or { "module", "options" }',
        }),
      )
      .max(MAX_PLUGINS)
      .optional()
      .describe(
        "A list of plugins to load. Each is a file's path or a package's name, or `{ module, options }` for a module that exports a function of options",
      ),
  })
  .meta({ title: "Keelson configuration" });

/** The contents of config.schema.json. Draft 7 is the one that every editor knows. */
export const configJsonSchema = (): object =>
  z.toJSONSchema(configSchema, { io: "input", target: "draft-7" });
