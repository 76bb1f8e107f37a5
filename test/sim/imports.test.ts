import { readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";

const folder = new URL("../../server/sim/", import.meta.url);
const modules = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith(".ts"));

// A module that reads another at its top level, within a cycle, finds a hole when it is not the one loaded first.
test.each(modules)("%s can be imported first", async (path) => {
  vi.resetModules();
  await import(new URL(path, folder).href);
  const { MECHANICS } = await import("../../server/sim/mechanics/index.ts");
  const components = MECHANICS.flatMap((plugin) => plugin.components ?? []);
  const parts = [
    ...components.flatMap(({ requires = [], timers = [], tick = {}, on = {}, fields = {} }) =>
      [requires, timers, tick, on, fields].flatMap(Object.values),
    ),
    ...MECHANICS.flatMap((plugin) => plugin.places ?? []).flatMap(Object.values),
  ];
  expect(parts).not.toContain(undefined);
});
