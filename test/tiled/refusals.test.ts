import { deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadTiledMap } from "../../server/tiled/load.ts";
import { scratch } from "../config/scratch.ts";
import { catalogue, layer, objects, packed, tmx } from "./maps.ts";

const chunk = (x: number): string => `<chunk x="${x}" y="0" width="1" height="1">1</chunk>`;
const chunks = (...xs: number[]): string =>
  tmx(`<layer><data encoding="csv">${xs.map(chunk).join("")}</data></layer>`, { infinite: 1 });
const nested = (depth: number): string => tmx("<group>".repeat(depth) + "</group>".repeat(depth));
const zeros = Buffer.alloc(8 * 1024 * 1024);

test.each<[string, string | object]>([
  ['not orthogonal: its orientation is "isometric"', tmx("", { orientation: "isometric" })],
  ['layer "L": "zstd" compression is not supported', tmx(packed(Buffer.alloc(4), "zstd"))],
  ["gone.tsx: there is no such file", tmx("", {}, '<tileset firstgid="1" source="gone.tsx"/>')],
  ["this is not a Tiled tileset", tmx("", {}, '<tileset firstgid="1" source="map.tmx"/>')],
  ["gone.tx: there is no such file", tmx(objects('<object template="gone.tx"/>'))],
  ["too large: 100000 × 2 tiles, and the limit is 1024 a side", tmx("", { width: 100_000 })],
  ["too large: 5001 × 1 tiles", chunks(0, 5000)],
  ["the limit is 16384 from (0, 0)", chunks(1e9)],
  ["must be at least 1", tmx("", { height: 0 })],
  ['tilewidth must be a number, not "wide"', tmx("", { tilewidth: "wide" })],
  ["larger than its stated size of 2 × 2", tmx(packed(deflateSync(zeros), "zlib"))],
  ["once decompressed", tmx(packed(gzipSync(zeros), "gzip"))],
  ["cells in all", tmx('<layer width="1024" height="1024"/>'.repeat(33))],
  ["its zlib data is damaged", tmx(packed(Buffer.from("plain"), "zlib"))],
  ["not valid Base64", tmx(layer("AA*A").replace("csv", "base64"))],
  ["needs 4 tiles, but its data holds only 3", tmx(layer("1,1,1"))],
  ["needs 4 tiles, but its data holds more", tmx(layer("1,1,1,1,1,1"))],
  ['column 0, row 1 holds "-1"', tmx(layer("1,1,-1,1"))],
  ["tile 1 belongs to no tileset", tmx(layer("1,1,1,1"), {}, "")],
  [
    'object 4 "Ferry" in layer "O": cannot make this raft: capacity must be a number',
    tmx(
      objects(
        '<object id="4" name="Ferry" class="raft"><properties><property name="capacity" value="lots"/></properties></object>',
      ),
    ),
  ],
  ['object 4 in layer "O": x must be a number, not "1,5"', tmx(objects('<object id="4" x="1,5"/>'))],
  ["the limit is 50000", tmx(objects("<object/>".repeat(50_001)))],
  ["nested more than 32 deep", nested(40)],
  ["nested too deeply", nested(100_000)],
  ["nested more than 128 deep", `{"layers":${"[".repeat(100_000)}`],
  ["line 2, column", "<map>\n<layer></map>"],
  ["not valid XML", `<!DOCTYPE map [<!ENTITY a "aaaa">]>${tmx(layer("&a;"))}`],
  ["line 2, column 9: not valid JSON", '{\n"width":}'],
  ["this is not a Tiled map: it has no orientation", { name: "my-game" }],
  ['this is not a Tiled map in XML or JSON: it starts with "return', "return { version = 1 }"],
  ["the file is empty", "\n"],
])("refused: %s", (cause, content) => {
  const path = scratch({ "map.tmx": content });
  const load = () => loadTiledMap(path, catalogue);
  expect(load).toThrow(`${path}: `);
  expect(load).toThrow(cause);
});
