import { fileURLToPath } from "node:url";
import { type Catalogue, type LoadedMap, loadTiledMap } from "../../server/tiled/load.ts";
import { scratch } from "../config/scratch.ts";

export const STARTER = fileURLToPath(new URL("../../maps/starter.tmx", import.meta.url));

/** Files that Tiled 1.8 wrote. */
export const fixture = (name: string): string =>
  fileURLToPath(new URL(`../fixtures/maps/${name}`, import.meta.url));

export const catalogue: Catalogue = {
  leftOutNote: () => "",
  rules: {},
  schemaOf: () => ({ additionalProperties: true }),
  names: [
    "boat",
    "sloop",
    "raft",
    "steering_wheel",
    "chair",
    "bench",
    "hot_spring",
    "sea_stack",
    "berth",
    "oar",
  ],
  whyNot: (_, { capacity = 1 }) => (typeof capacity === "number" ? undefined : "capacity must be a number"),
};

/** Tile 1 names no terrain, 2 is shallow by its class, and 3 is deep by its property. */
export const TILESET = `<tileset firstgid="1" name="set" tilewidth="16" tileheight="16" tilecount="3">
  <tile id="1" class="shallow"/>
  <tile id="2" type="water"><properties><property name="terrain" value="deep"/></properties></tile>
</tileset>`;

/** A map of 2 × 2 tiles of 16 px, so that 4 px are 1 u. */
export function tmx(
  body: string,
  attributes: Record<string, string | number> = {},
  tileset = TILESET,
): string {
  const all = {
    orientation: "orthogonal",
    width: 2,
    height: 2,
    tilewidth: 16,
    tileheight: 16,
    ...attributes,
  };
  const text = Object.entries(all).map(([name, value]) => `${name}="${value}"`);
  return `<map ${text.join(" ")}>${tileset}${body}</map>`;
}

export const layer = (csv: string, attributes = 'name="L"'): string =>
  `<layer ${attributes} width="2" height="2"><data encoding="csv">${csv}</data></layer>`;

export const packed = (bytes: Buffer, compression: string): string =>
  `<layer name="L" width="2" height="2"><data encoding="base64" compression="${compression}">${bytes.toString("base64")}</data></layer>`;

export const objects = (body: string): string => `<objectgroup name="O">${body}</objectgroup>`;

export const load = (
  map: string | Buffer | object,
  others: Record<string, string | Buffer | object> = {},
): LoadedMap => loadTiledMap(scratch({ "map.tmx": map, ...others }), catalogue);
