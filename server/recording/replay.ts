import { open } from "node:fs/promises";
import type { z } from "zod";
import { nameInGame } from "../../shared/names.ts";
import { describeIssues } from "../sim/kernel/entities/prefab.ts";
import { namesDeclaredBy } from "../sim/kernel/plugins/names.ts";
import type { Plugin } from "../sim/kernel/plugins/plugin.ts";
import { MECHANICS } from "../sim/mechanics/index.ts";
import { loading, readRules, type Simulation } from "../sim/simulation.ts";
import { finish } from "../sim/slices.ts";
import { type Header, headerSchema, tickSchema } from "./format.ts";

type Replayed =
  | { same: true; world: string; ticks: number; hash: string; cutShort: boolean }
  | { same: false; world: string; tick: number; recorded: string; replayed: string };

/** Runs a recording again, up to its end or the first tick whose state differs. */
export async function replay(path: string, plugins: readonly Plugin[]): Promise<Replayed> {
  let run: { header: Header; world: Simulation } | undefined;
  let number = 0;
  let unreadable: number | undefined;
  let ticks = 0;
  const file = await open(path);
  try {
    for await (const text of file.readLines()) {
      number++;
      if (text.trim() === "") continue;
      // A crash can cut the last line short, and only the last.
      if (unreadable) throw new Error(`${path}: line ${unreadable} is not JSON`);
      const value = tryJson(text);
      if (!run) {
        const header = read(headerSchema, value, `${path} is not a Keelson recording`);
        run = { header, world: start(header, plugins) };
      } else if (value === undefined) {
        unreadable = number;
      } else {
        const { world, header } = run;
        const { tick, hash, commands = [], skips = [] } = read(tickSchema, value, `${path}: line ${number}`);
        if (tick !== world.tick + 1)
          throw new Error(`${path}: line ${number} is tick ${tick}, where ${world.tick + 1} was due`);
        finish(world.replaying({ commands, skips }));
        ticks++;
        if (world.hash() !== hash)
          return { same: false, world: header.world, tick, recorded: hash, replayed: world.hash() };
      }
    }
  } finally {
    await file.close();
  }
  if (!run) throw new Error(`${path} is empty`);
  return {
    same: true,
    world: run.header.world,
    ticks,
    hash: run.world.hash(),
    cutShort: unreadable !== undefined,
  };
}

function start(header: Header, plugins: readonly Plugin[]): Simulation {
  const kept = namesDeclaredBy(plugins);
  const builtIn = MECHANICS.map(({ name }) => nameInGame(kept, "plugin", name));
  const own = plugins.map(({ name }) => name);
  const missing = header.plugins.filter((name) => !builtIn.includes(name) && !own.includes(name));
  if (missing.length > 0)
    throw new Error(`The recording was made with the plugin ${missing.join(", ")}: pass its --config`);
  const without = builtIn.filter((name) => !header.plugins.includes(name));
  return finish(
    loading(header.save, readRules({ plugins, without, tuning: header.tuning, name: header.world })),
  );
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function read<T>(schema: z.ZodType<T>, value: unknown, where: string): T {
  const parsed = schema.safeParse(value);
  if (!parsed.success) throw new Error(`${where}: ${describeIssues(parsed.error)}`);
  return parsed.data;
}
