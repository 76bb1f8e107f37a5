import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { loadMap } from "keelson";
import { expect, test } from "vitest";
import { loadConfig } from "../../server/config/config-file.ts";
import { startServer, tempDir } from "../support/server.ts";

function folderOf(files: Record<string, string | object>): string {
  const folder = tempDir();
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  return folder;
}

test("a game's own page is served in place of ours, but not its dot files, and it hides no route", async () => {
  const folder = folderOf({
    "index.html": "mine",
    ".env": "secret",
    healthz: "no",
    "game.json": { pageDir: "." },
  });
  const { pageDir } = await loadConfig(join(folder, "game.json"));
  const { url } = await startServer({ pageDir });
  expect(await (await fetch(url)).text()).toBe("mine");
  expect((await fetch(`${url}/.env`)).status).toBe(404);
  expect(await (await fetch(`${url}/healthz`)).json()).toEqual({ ok: true });
  expect(await (await fetch(`${url}/tiles/map.json`)).json()).toBeNull();
});

test("a page's folder is refused if it has no page, or holds the saves", async () => {
  await expect(startServer({ pageDir: tempDir() })).rejects.toThrow("must be a folder that holds index.html");
  const pageDir = folderOf({ "index.html": "mine" });
  for (const dataDir of [pageDir, join(pageDir, "data")])
    await expect(startServer({ pageDir, dataDir })).rejects.toThrow("must not hold DATA_DIR");
});

const FLIPPED = 2 ** 31;
const data = gzipSync(Uint32Array.from([11, 11, FLIPPED + 12, 13])).toString("base64");
const chunks = [{ x: -2, y: 0, width: 2, height: 2, data }];
const tiles = { type: "tilelayer", encoding: "base64", compression: "gzip", chunks };
const serveMap = (layers: object[]) => {
  const folder = folderOf({
    "a.png": "picture",
    "notes.txt": "secret",
    "set.tsj": {
      type: "tileset",
      tilewidth: 16,
      tileheight: 16,
      tiles: ["a.png", "notes.txt", "lost.png"].map((image, id) => ({ id, image })),
    },
    "map.tmj": {
      ...{ orientation: "orthogonal", infinite: true, width: 2, height: 2, tilewidth: 16, tileheight: 16 },
      tilesets: [{ firstgid: 11, source: "set.tsj" }],
      layers,
    },
  });
  return startServer({ map: loadMap(join(folder, "map.tmj")).map });
};

test("a map's art is published, with nothing of what it hides or places, and no file but its images", async () => {
  const objects = [
    { gid: 11, x: -32, y: 16, width: 16, height: 16 },
    { gid: 11, x: -32, y: 32, type: "chair" },
    { gid: 11, x: -16, y: 32, visible: false },
  ];
  const { url } = await serveMap([
    {
      type: "group",
      opacity: 0.5,
      tintcolor: "#80ff0000",
      offsetx: 17,
      layers: [{ ...tiles, opacity: 0.5 }],
    },
    { ...tiles, visible: false },
    { type: "objectgroup", objects },
    { type: "imagelayer", image: "a.png", offsetx: 8 },
  ]);
  const art = await (await fetch(`${url}/tiles/map.json`)).json();
  expect(art.images).toEqual([{ name: "a.png" }, { name: "notes.txt" }, { name: "lost.png" }]);
  expect(art.layers).toMatchObject([
    { opacity: 0.25, tints: ["#ff000080"], chunks: [{ x: -1, y: 0, runs: [2, 1, 1, FLIPPED + 2, 1, 3] }] },
    { stamps: [{ tile: 1, x: -6, z: 2, size: { x: 4, z: 4 } }] },
    { stamps: [{ tile: 4, x: 2, z: 0 }] },
  ]);
  const image = (name: string | number) => fetch(`${url}/tiles/images/${name}`);
  expect(await (await image(0)).text()).toBe("picture");
  for (const name of [1, 2, 3, "length", "..%2Fnotes.txt"]) expect((await image(name)).status).toBe(404);
});

test("a fault in a map's art is logged, and the map is still played", async () => {
  const server = await serveMap([{ ...tiles, name: "Sand", opacity: "thick" }]);
  expect(server.logs.map(({ msg }) => msg).join()).toMatch(
    /without its tiles: .*map.tmj: layer "Sand": .*opacity/,
  );
  expect((await server.join()).terrain.isLand({ x: -2, z: 2 })).toBe(true);
});
