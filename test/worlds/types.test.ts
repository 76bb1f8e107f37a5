import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadMap } from "keelson";
import { expect, test } from "vitest";
import { loadConfig } from "../../server/config/config-file.ts";
import { Random } from "../../server/sim/kernel/random.ts";
import { matches } from "../../server/worlds/patterns.ts";
import { whyNoQuickMatch } from "../../server/worlds/quick-match.ts";
import { WorldTypes } from "../../server/worlds/types.ts";
import { scratch } from "../config/scratch.ts";

const STARTER = fileURLToPath(new URL("../../maps/starter.tmx", import.meta.url));

test("the first match wins, and what a type leaves out comes from the top level", () => {
  const types = new WorldTypes({
    map: "open-sea",
    maxPlayers: 50,
    worldTypes: {
      "sea-calm": { maxPlayers: 2 },
      "sea-*": { map: "archipelago", quickMatch: true },
      "*-*-*": {},
    },
  });
  const found = ["sea-calm", "sea-calmer", "sea-a-b", "a-b-c", "sea", "Sea-1"].map((name) => {
    const { pattern, map, maxPlayers, quickMatch } = types.of(name);
    return [pattern, map, maxPlayers, quickMatch];
  });
  expect(found).toEqual([
    ["sea-calm", "open-sea", 2, false],
    ["sea-*", "archipelago", 50, true],
    ["sea-*", "archipelago", 50, true],
    ["*-*-*", "open-sea", 50, false],
    [undefined, "open-sea", 50, false],
    [undefined, "open-sea", 50, false],
  ]);
});

test("a type's tuning is laid over the top-level tuning, number by number", () => {
  const tuning = { walking: { runSpeed: 7, hopRange: 5 }, player: { kit: { oar: 1 } }, depth: { deep: 9 } };
  const own = {
    walking: { runSpeed: 3, hopRange: undefined },
    player: { kit: { plank: 2 } },
    depth: undefined,
  };
  const types = new WorldTypes({ tuning, worldTypes: { "sea-*": { tuning: own } } });
  expect(types.of("sea-1").tuning).toEqual({
    walking: { runSpeed: 3, hopRange: 5 },
    player: { kit: { plank: 2 } },
    depth: { deep: 9 },
  });
  expect(types.of("harbour").tuning.walking).toEqual({ runSpeed: 7, hopRange: 5 });
});

test("a world of a type has a seed of its own, unless the type gives one", () => {
  const worldTypes = { "sea-*": {}, "dock-*": { seed: 0 } };
  const seeds = (seed?: number) =>
    ["sea-1", "sea-2", "dock-1", "harbour"].map((name) => new WorldTypes({ seed, worldTypes }).of(name).seed);
  expect(seeds()).toEqual([undefined, undefined, 0, undefined]);
  expect(seeds(7)).toEqual([expect.any(Number), expect.any(Number), 0, 7]);
  expect(seeds(7)).toEqual(seeds(7));
  expect(new Set([...seeds(7), ...seeds(8)]).size).toBe(7);
});

test("a map may be a path, which is read once, or what loadMap returns", () => {
  const { map } = loadMap(STARTER);
  const types = new WorldTypes({ worldTypes: { a: { map: STARTER }, b: { map: STARTER }, c: { map } } });
  expect(types.of("a").map).toEqual(map);
  expect(types.of("a").map).toBe(types.of("b").map);
  expect(types.of("c").map).toBe(map);
});

const MANY = Object.fromEntries(Array.from({ length: 65 }, (_, at) => [`sea${at}-*`, {}]));

const BAD: [unknown, string][] = [
  [[{ map: "open-sea" }], "worldTypes must be an object with a key for each type"],
  [null, "worldTypes must be an object"],
  [MANY, "worldTypes has 65 types, and the limit is 64"],
  [{ "sea-*": "sea.tmx" }, 'world type "sea-*": the content must be an object, not "sea.tmx"'],
  [
    { "sea-*": { maxplayers: 4 } },
    'world type "sea-*": unknown key "maxplayers"; did you mean "maxPlayers"?',
  ],
  [{ "sea-*": { plugins: [] } }, 'world type "sea-*": unknown key "plugins"'],
  [{ "sea-*": { maxPlayers: 0 } }, 'world type "sea-*": maxPlayers must be at least 1, not 0'],
  [{ "sea-*": { maxPlayers: "4" } }, 'world type "sea-*": maxPlayers must be a number, not "4"'],
  [{ "sea-*": { seed: 1.5 } }, 'world type "sea-*": seed must be a whole number, not 1.5'],
  [{ "sea-*": { quickMatch: "yes" } }, 'world type "sea-*": quickMatch must be true or false'],
  [{ "sea-*": { map: 3 } }, 'world type "sea-*": map must be'],
  [{ "sea-*": { tuning: [] } }, 'world type "sea-*": tuning must be an object, not an array'],
  [
    { "sea-*": { tuning: { boat: { speedcap: 8 } } } },
    'world type "sea-*": unknown key "tuning.boat.speedcap"; did you mean "speedCap"?',
  ],
  [{ "sea-*": { tuning: { walking: { runSpeed: 99 } } } }, "tuning.walking.runSpeed must be at most 12"],
  [{ sea: { quickMatch: true } }, 'world type "sea": quickMatch needs a pattern with exactly one *'],
  [
    { "sea-*-*": { quickMatch: true } },
    'world type "sea-*-*": quickMatch needs a pattern with exactly one *',
  ],
  [{ "sea ?": {} }, 'world type "sea ?": a pattern must be 1 to 64 letters'],
  [{ "": {} }, 'world type "": a pattern must be'],
  [JSON.parse('{ "__proto__": {} }'), 'world type "__proto__": a pattern must be'],
  [{ "*": {}, 7: {} }, 'world type "7": a pattern cannot be a whole number'],
];

test.each(BAD)(
  "bad types are refused alike in code and in a config file: %j",
  async (worldTypes, message) => {
    expect(() => new WorldTypes({ worldTypes: worldTypes as never })).toThrow(message);
    const path = scratch({ "keelson.json": { worldTypes } });
    await expect(loadConfig(path)).rejects.toThrow(message);
    await expect(loadConfig(path)).rejects.toThrow(`${path}: `);
  },
);

test("a config's types have maps beside the file, and may tune what its plugins declare", async () => {
  const worldTypes = {
    "dock-*": { map: "maps\\dock.tmx", tuning: { tide: { rise: 2 } } },
    sea: { map: "open-sea" },
  };
  const path = scratch({
    "keelson.json": { worldTypes, plugins: ["./tide.mjs"] },
    "tide.mjs": `import { tunable } from "keelson/sim";
      export default { name: "tide", tuning: { tide: { rise: tunable.amount(1, "The rise") } } };`,
  });
  const config = await loadConfig(path);
  const dock = join(dirname(path), "maps/dock.tmx");
  expect(config.worldTypes).toEqual({ ...worldTypes, "dock-*": { ...worldTypes["dock-*"], map: dock } });
  expect(() => new WorldTypes({ ...config, map: undefined })).toThrow(
    `world type "dock-*": ${dock}: there is no such file`,
  );
});

test("a type that an earlier one hides gets a warning, and no world", () => {
  const types = new WorldTypes({ worldTypes: { "sea-*": {}, "sea-eu-*": { maxPlayers: 2 } } });
  expect(types.of("sea-eu-1").pattern).toBe("sea-*");
  expect(whyNoQuickMatch(types, "sea-eu-*")).toMatch(/is hidden by sea-\*/);
  expect(types.warnings).toEqual([expect.stringMatching(/type "sea-eu-\*", since "sea-\*" comes before/)]);
});

test("a pattern matches as a regular expression would, and shadows another only if it has all its names", () => {
  const random = new Random(1);
  const text = (letters: string) =>
    Array.from({ length: 1 + Math.floor(random.next() * 4) }, () => random.pick([...letters])).join("");
  const fits = (pattern: string, name: string) => new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name);
  for (let run = 0; run < 2000; run++) {
    const [first, second, name] = [text("ab*"), text("ab*"), text("ab")];
    expect(matches(first, name), `${first} ${name}`).toBe(fits(first, name));
    const names = ["", "a", "ba", "z"].map((filling) => second.replaceAll("*", filling));
    expect(matches(first, second), `${first} ${second}`).toBe(names.every((each) => fits(first, each)));
  }
});
