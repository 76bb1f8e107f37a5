import { z } from "zod";
import { commandSchema } from "../sim/commands.ts";

// A recording is JSON lines: a header, then a line for each tick.

export const headerSchema = z.object({
  recording: z.literal(1),
  world: z.string(),
  /** The tuning in full, and the plugins by name. */
  tuning: z.record(z.string(), z.unknown()),
  plugins: z.array(z.string()),
  /** The world before the first tick. */
  save: z.string(),
});

export const tickSchema = z.object({
  tick: z.int(),
  /** The hash of the state after the tick. */
  hash: z.string(),
  commands: z.array(commandSchema).optional(),
  /** The tasks that were left out, since they had failed. */
  skips: z
    .array(z.object({ name: z.string(), entity: z.int().optional(), run: z.int().optional() }))
    .optional(),
});

export type Header = z.output<typeof headerSchema>;
export type TickLine = z.output<typeof tickSchema>;
