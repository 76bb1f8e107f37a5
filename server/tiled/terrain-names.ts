import { TERRAIN_KINDS, type TerrainKind } from "../../shared/terrain.ts";
import { nearest, quote, suggestion } from "../config/problems.ts";
import { looseName } from "./names.ts";
import type { Warnings } from "./warnings.ts";

/** A tile, layer or group, any of which may name a terrain. */
export interface TerrainSource {
  label: string;
  class: string;
  properties: Record<string, unknown>;
}

const NAMES = [...TERRAIN_KINDS, "water"];
const WORDS_FOR_WATER = /^(sea|ocean|lake|river)$/i;
const KINDS = new Map<string, TerrainKind>([
  ...TERRAIN_KINDS.map((kind) => [looseName(kind), kind] as const),
  ["water", "basic"],
]);

export const terrainNamed = (name: string): TerrainKind | undefined => KINDS.get(looseName(name));

/** The terrain that a source names with its `terrain` property, or else with its class. */
export function terrainOf(source: TerrainSource, warnings: Warnings): TerrainKind | undefined {
  const [, value = ""] =
    Object.entries(source.properties).find(([name]) => looseName(name) === "terrain") ?? [];
  if (value !== "") {
    const name = typeof value === "string" ? value : JSON.stringify(value);
    const kind = terrainNamed(name);
    if (kind) return kind;
    warnings.add(`${source.label}: unknown terrain ${quote(name)} is ignored${suggestion(name, NAMES)}`);
  }
  const kind = terrainNamed(source.class);
  if (kind || source.class === "") return kind;
  // Classes have other uses, such as "tree", so only one that looks meant for water is worth a warning.
  const near = nearest(source.class.replace(WORDS_FOR_WATER, "water"), NAMES);
  if (near?.close && near.word !== "land") {
    warnings.add(
      `${source.label}: the class ${quote(source.class)} is not a terrain; did you mean "${near.word}"?`,
    );
  }
  return undefined;
}
