import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../server/config/config-file.ts";
import { configJsonSchema } from "../../server/config/config-schema.ts";
import { SAVED_FORMS, scratch } from "./scratch.ts";

const fromRoot = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test("config.schema.json is up to date (npx tsx scripts/config-schema.ts)", () => {
  expect(JSON.parse(fromRoot("config.schema.json"))).toEqual(configJsonSchema());
});

test("the manual's config file loads", async () => {
  const example = /```json\n(.*?)```/s.exec(fromRoot("docs/config.md"))![1]!;
  const plugin = "export default () => ({ name: 'example' })";
  const config = await loadConfig(
    scratch({
      "keelson.json": example,
      "plugins/ferry.js": plugin,
      "plugins/carousel.js": plugin,
      "package.json": { type: "module" },
    }),
  );
  expect(config.plugins).toHaveLength(2);
  expect(config.tuning.boat).toEqual({ speedCap: 14 });
});

test.each(SAVED_FORMS)("a config file in %s gives only the values that it states", async (_, save) => {
  const given = { map: "open-sea", seed: 0, tuning: { boat: { speedCap: 12 } } };
  const path = scratch({ "keelson.json": save(JSON.stringify({ $schema: "x", ...given }, null, 2)) });
  expect(await loadConfig(path)).toEqual({ ...given, plugins: [] });
});

test("a map's path is relative to the config file", async () => {
  const path = scratch({ "keelson.json": { map: "maps/bay.tmx" } });
  expect((await loadConfig(path)).map).toBe(join(dirname(path), "maps/bay.tmx"));
});

test.each<[string | object, string]>([
  [{ tunning: {} }, 'unknown key "tunning"; did you mean "tuning"?'],
  [{ tuning: { boat: { speedcap: 1 } } }, 'unknown key "tuning.boat.speedcap"; did you mean "speedCap"?'],
  [
    { tuning: { hulls: { wood: { helth: 1 } } } },
    'unknown key "tuning.hulls.wood.helth"; did you mean "health"?',
  ],
  [{ plugins: [{ module: "a", option: {} }] }, 'unknown key "plugins[0].option"; did you mean "options"?'],
  [{ plugins: [{ modul: "a" }] }, 'unknown key "plugins[0].modul"; did you mean "module"?'],
  [{ plugins: [7] }, "plugins[0] must be a module's name or"],
  [{ tuning: { boat: { speedCap: "9" } } }, 'tuning.boat.speedCap must be a number, not "9"'],
  [{ tuning: { boat: { speedCap: 99 } } }, "tuning.boat.speedCap must be at most 24, not 99"],
  [{ seed: 1.5 }, "seed must be a whole number, not 1.5"],
  [[], "must be an object, not an array"],
  ['{"tuning": {"__proto__": {}}}', 'unknown key "tuning.__proto__"'],
  ['{\n"seed": 1,\n"seed": 2\n}', 'line 3: duplicate key "seed", first given on line 2'],
  ['{\n"seed": 1,\n}', "line 3, column 1: not valid JSON"],
  ['{\n// why\n"seed": 1}', "line 2, column 1: not valid JSON: JSON has no comments"],
  ['{"seed": NaN}', "JSON has no NaN"],
  ['{"seed": None}', "write true, false or null"],
  ["```json\n{}\n```", "line 1, column 1: not valid JSON: a Markdown fence"],
  ["", "the file is empty"],
])("%j is refused", async (content, message) => {
  const path = scratch({ "keelson.json": content });
  await expect(loadConfig(path)).rejects.toThrow(`${path}: `);
  await expect(loadConfig(path)).rejects.toThrow(message);
});

test("tuning is returned as the file gives it, and a fault within a list is named by its path", async () => {
  const load = (tuning: object) => loadConfig(scratch({ "keelson.json": { tuning } }));
  expect((await load({ anchor: { drag: 3 } })).tuning).toEqual({ anchor: { drag: 3 } });
  await expect(load({ boat: { rudderRates: [{ upToSpeed: 1, radiansPerSec: 1 }] } })).rejects.toThrow(
    'unknown key "tuning.boat.rudderRates[0].radiansPerSec"; did you mean "radiansPerSecond"?',
  );
});

test("plugins come from files and packages beside the config file", async () => {
  const path = scratch({
    "keelson.json": {
      plugins: ["./a.mjs", { module: "lib/b.mjs", options: { seats: 6 } }, "lib/b.mjs", "ferry"],
    },
    "a.mjs": "export default { name: 'a' }",
    "lib/b.mjs": "export default async ({ seats = 4 }) => ({ name: 'b', seats })",
    "node_modules/ferry/package.json": { name: "ferry", exports: { import: "./main.mjs" } },
    "node_modules/ferry/main.mjs": "export default { name: 'ferry' }",
  });
  expect((await loadConfig(path)).plugins).toEqual([
    { name: "a" },
    { name: "b", seats: 6 },
    { name: "b", seats: 4 },
    { name: "ferry" },
  ]);
});

test.each<[string | object, string, string]>([
  ["./gone.mjs", "", 'plugin "./gone.mjs": there is no file'],
  ["not-installed", "", "Cannot find package 'not-installed'"],
  ["./p.mjs", "export const name = 'p'", "the module has no default export"],
  ["./p.mjs", "export default {}", "must be an object with a string `name`"],
  ["./p.mjs", "export default function p() {}", "its function must return a plugin"],
  ["./p.mjs", "throw new Error('no\\nseats')", 'plugin "./p.mjs": no seats'],
  [{ module: "./p.mjs", options: {} }, "export default { name: 'p' }", "it takes no options"],
])("the plugin %j holding %j is refused", async (entry, source, message) => {
  const path = scratch({ "keelson.json": { plugins: [entry] }, "p.mjs": source });
  await expect(loadConfig(path)).rejects.toThrow(message);
});
