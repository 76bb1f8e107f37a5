import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../server/config/problems.ts";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { Terrain } from "../../shared/terrain.ts";
import { scratch } from "../config/scratch.ts";
import { catalogue, fixture, STARTER } from "./maps.ts";

/** Whatever is done to a map, it gives a sound world or one line that names the file. */
function expectLoadsOrRefuses(mangled: fc.Arbitrary<string | Buffer>): void {
  const path = scratch({
    map: "",
    "terrain.xml": readFileSync(STARTER.replace("starter.tmx", "terrain.xml")),
    "raft.tx": source("raft.tx"),
  });
  const outcomes = new Set<string>();
  const property = fc.property(mangled, (content) => {
    writeFileSync(path, content);
    try {
      const { map } = loadTiledMap(path, catalogue);
      const terrain = new Terrain(map.terrain);
      expect([...map.objects, ...map.spawnPoints].every((point) => terrain.contains(point))).toBe(true);
      outcomes.add("loaded");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.message.startsWith(`${path}: `)).toBe(true);
      expect(error.message).toMatch(/^\P{Cc}{1,2000}$/u);
      outcomes.add("refused");
    }
  });
  fc.assert(property, { seed: 20, numRuns: 500 });
  expect(outcomes).toEqual(new Set(["loaded", "refused"]));
}

/** A fixture whose tileset is looked for beside it. */
const source = (name: string): string =>
  readFileSync(fixture(name), "utf8").replace(/(\.\.\\?\/)+maps\\?\//g, "");

const anywhere = fc.noBias(fc.nat());
const odd = fc.constantFrom(
  "",
  "-1",
  "0",
  "0.5",
  "1e999",
  "1e308",
  "4294967296",
  "NaN",
  "__proto__",
  ".",
  "base64",
);

test.each(["infinite.tmx", "infinite.tmj"])("%s survives damage to its bytes", (name) => {
  const bytes = Buffer.from(source(name));
  expectLoadsOrRefuses(
    fc.tuple(anywhere, fc.nat(20), fc.uint8Array({ maxLength: 3 })).map(([at, cut, added]) => {
      const start = at % bytes.length;
      return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + cut)]);
    }),
  );
});

test("XML survives any attribute's being changed or dropped", () => {
  const text = source("infinite.tmx");
  const attributes = [...text.matchAll(/ (\w+)="[^"]*"/g)];
  expectLoadsOrRefuses(
    fc.tuple(anywhere, fc.option(odd)).map(([at, value]) => {
      const { 0: whole, 1: name, index } = attributes[at % attributes.length]!;
      return (
        text.slice(0, index) +
        (value === null ? "" : ` ${name}="${value}"`) +
        text.slice(index + whole.length)
      );
    }),
  );
});

test("JSON survives any value's being changed or dropped", () => {
  const map: unknown = JSON.parse(source("infinite.tmj"));
  const places: [holder: unknown, key: string][] = [];
  JSON.stringify(map, function (key, value) {
    if (key !== "") places.push([this, key]);
    return key === "data" ? undefined : value;
  });
  expectLoadsOrRefuses(
    fc
      .tuple(anywhere, fc.oneof(odd, fc.double(), fc.jsonValue({ maxDepth: 2 }), fc.constant(undefined)))
      .map(([at, changed]) => {
        const [holder, place] = places[at % places.length]!;
        return JSON.stringify(map, function (key, value) {
          return this === holder && key === place ? changed : value;
        });
      }),
  );
});
