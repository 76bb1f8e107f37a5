import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { expect, test, vi } from "vitest";
import ferry from "../../examples/ferry.ts";
import { checkMapCommand } from "../../server/cli/check-map.ts";
import { catalogueOf } from "../../server/tiled/catalogue.ts";
import { scratch } from "../config/scratch.ts";
import { layer, objects, STARTER, tmx } from "./maps.ts";

/** Runs the command and returns what it printed. The config file "ferry.json" adds the prefab `ferry`. */
async function checkMap(...args: string[]): Promise<string> {
  const command = checkMapCommand({
    catalogue: async (file) => catalogueOf({ plugins: file === "ferry.json" ? [ferry] : [] }),
  });
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  try {
    await command.parseAsync(args, { from: "user" });
    return write.mock.calls.map(([text]) => text).join("");
  } finally {
    write.mockRestore();
  }
}

test("it reports in JSON or in words", async () => {
  expect(JSON.parse(await checkMap(STARTER, "--json"))).toEqual({
    width: 32,
    height: 24,
    landTiles: 135,
    objects: 9,
    warnings: [],
  });
  expect(await checkMap(STARTER)).toBe(
    `${STARTER}: 32 × 24 tiles, 135 land tiles\n9 objects: 8 prefabs, 1 spawn point, 0 left out\nNo warnings\n`,
  );
});

test("it counts a wall that was cut as one object, and painted walls as none", async () => {
  const rock = '<layer class="wall" width="1" height="1"><data encoding="csv">1</data></layer>';
  const body = rock + objects('<object class="wall" y="20" width="256" height="4"/><object/>');
  expect(await checkMap(scratch({ "map.tmx": tmx(body, { width: 20 }) }))).toContain(
    "2 objects: 1 prefab, 0 spawn points, 1 left out\n3 pieces of wall",
  );
});

test("it warns of a map with no land", async () => {
  expect(await checkMap(scratch({ "map.tmx": tmx("") }))).toContain("Warning: the map has no land");
});

test("it warns of what goes wrong once the world is made", async () => {
  const path = scratch({ "map.tmx": tmx(layer("1,1,1,1") + objects('<object id="7" class="boat"/>')) });
  expect(JSON.parse(await checkMap(path, "--json")).warnings).toEqual([
    expect.stringContaining("the map has no water"),
    'object 7 in layer "O": this boat is on land, so it runs aground',
  ]);
});

test("it knows the prefabs of a config file's plugins", async () => {
  const path = scratch({ "map.tmx": tmx(layer("1,1,1,0") + objects('<object class="ferry"/>')) });
  const hint = vi.spyOn(console, "error").mockReturnValue();
  expect(await checkMap(path)).toContain('unknown class "ferry"');
  expect(await checkMap(path, "--config", "ferry.json")).toContain("No warnings");
  expect(hint.mock.calls).toEqual([[expect.stringContaining("add --config")]]);
});

test("a map cannot put control codes in the output", async () => {
  const name = "\u001b[2J\u009b31m\u202e\n";
  const map = {
    orientation: "orthogonal",
    width: 1,
    height: 1,
    tilewidth: 1,
    tileheight: 1,
    layers: [{ type: "objectgroup", name, objects: [{ name, type: name }] }],
  };
  const path = scratch({ "map.tmj": map });
  const refusal = await checkMap(scratch({ "map.tmj": { ...map, orientation: name } })).catch(String);
  for (const output of [await checkMap(path), await checkMap(path, "--json"), refusal]) {
    expect(output).toContain("u001b[2J");
    expect(output).toMatch(/^[ -~×\n]+$/);
  }
});

test("the picture shows terrain and objects where they are", async () => {
  const out = join(scratch({}), "map.png");
  await checkMap(
    scratch({ "map.tmx": tmx(layer("1,0,0,0") + objects('<object class="spawn" x="24" y="8"/>')) }),
    "--picture",
    out,
  );
  const png = PNG.sync.read(readFileSync(out));
  const colourAt = (x: number, y: number): string =>
    png.data.subarray((y * png.width + x) * 4).toString("hex", 0, 3);
  expect([png.width, png.height]).toEqual([64, 64]);
  expect([colourAt(16, 16), colourAt(48, 16), colourAt(16, 48)]).toEqual(["d9c58b", "ffffff", "3f9cc4"]);
});

test("the picture needs a folder that exists, and never replaces a map", async () => {
  const path = scratch({ "map.tmx": tmx("") });
  await expect(checkMap(path, "--picture", path)).rejects.toThrow("must end in .png");
  await expect(checkMap(path, "--picture", `${path}-gone/map.png`)).rejects.toThrow("folder does not exist");
});
