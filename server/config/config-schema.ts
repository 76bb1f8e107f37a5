import { z } from "zod";
import { MECHANICS } from "../sim/mechanics/index.ts";
import { tuningSchemaWith } from "../sim/simulation.ts";

export const BUILT_IN_MAPS: readonly string[] = ["archipelago", "open-sea"];

const MAX_PLUGINS = 256;

const specifier = z
  .string()
  .min(1)
  .describe("A JavaScript or TypeScript file relative to this one, or a package");

const pluginEntrySchema = z.strictObject({
  module: specifier,
  options: z.unknown().optional().describe("Given to the function that the module exports"),
});

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe("Where an editor finds this schema"),
    map: z
      .string()
      .min(1)
      .optional()
      .meta({
        description: "A built-in map, or a Tiled map relative to this file",
        examples: [...BUILT_IN_MAPS],
      }),
    pageDir: z
      .string()
      .min(1)
      .optional()
      .describe("A folder with index.html, relative to this file, to serve in place of the browser game"),
    seed: z.int().optional().describe("The seed of a new world's randomness"),
    tuning: (tuningSchemaWith([]) as z.ZodType as z.ZodObject)
      .catchall(z.looseObject({}).describe("A group that a plugin declares"))
      .optional()
      .describe("Numbers of the simulation. What is left out keeps its default"),
    without: z
      .array(z.enum(MECHANICS.map(({ name }) => name)))
      .optional()
      .describe("Built-in mechanics to leave out. The built-in ones that need them go too"),
    plugins: z
      .array(
        z.union([specifier, pluginEntrySchema], {
          error: 'must be a module\'s name or { "module", "options" }',
        }),
      )
      .max(MAX_PLUGINS)
      .optional()
      .describe("Mechanics to load beside the built-in ones"),
  })
  .meta({ title: "Keelson configuration" });

/** The contents of config.schema.json. Draft 7 is the one that every editor knows. */
export const configJsonSchema = (): object =>
  z.toJSONSchema(configSchema, { io: "input", target: "draft-7" });
