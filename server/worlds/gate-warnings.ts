// Finds the gates of a map that lead nowhere. It reads maps as plain data and makes no world, so it is cheap enough for start-up.
import { distance } from "fastest-levenshtein";
import type { Point } from "../../shared/geometry.ts";
import { quote, suggestion } from "../config/problems.ts";
import { sharedTerrain } from "../sim/kernel/space/shared-terrain.ts";
import { builtInMap } from "../sim/maps/built-in.ts";
import type { MapObject, WorldMap } from "../sim/maps/map.ts";
import { landingText } from "../sim/mechanics/gates/destination.ts";
import { matches } from "./patterns.ts";
import { isWildcard, whyNoQuickMatch } from "./quick-match.ts";
import type { WorldType, WorldTypes } from "./types.ts";

/** A name that this many changed letters or fewer would fit to a pattern is taken for a slip. */
const MAX_SLIP = 1;

/** Why a gate leads nowhere, in words that follow "this gate", or undefined if it leads somewhere. */
export function whyGateLeadsNowhere({ properties = {} }: MapObject, types: WorldTypes): string | undefined {
  const to = String(properties.to);
  const type = types.of(to);
  const noMatch = isWildcard(to) && whyNoQuickMatch(types, to);
  if (noMatch) return `leads nowhere: ${quote(to)} is a wildcard, and ${noMatch}`;
  const meant =
    type.pattern === undefined && types.all.find(({ pattern }) => pattern && nearlyMatches(pattern, to));
  if (meant)
    return `leads to ${quote(to)}, which matches no world type and so gets the top-level map; did you mean a name that fits ${quote(meant.pattern ?? "")}?`;
  const { data: at } = landingText.safeParse(properties.at);
  const fault = at && whyNoLanding(at, mapOf(type, to));
  return fault ? `leads nowhere: the map of ${quote(to)} ${fault}` : undefined;
}

/** Whether a name would fit a pattern but for its case, or a slip in the text before the first `*`. */
function nearlyMatches(pattern: string, name: string): boolean {
  const [loosePattern, looseName] = [pattern.toLowerCase(), name.toLowerCase()];
  if (matches(loosePattern, looseName)) return true;
  const [head = ""] = loosePattern.split("*");
  // So short a head is one slip away from too many names.
  if (head.length < 4) return false;
  const starts = pattern.includes("*")
    ? [-1, 0, 1].map((more) => looseName.slice(0, head.length + more))
    : [looseName];
  const isSwap = (start: string): boolean => [...start].sort().join() === [...head].sort().join();
  return starts.some((start) => start !== head && (distance(start, head) <= MAX_SLIP || isSwap(start)));
}

function mapOf({ map, seed = 1 }: WorldType, name: string): WorldMap {
  if (typeof map === "function") return map({ name, seed });
  return typeof map === "string" ? builtInMap(map, seed) : map;
}

function whyNoLanding(at: Point | string, { terrain, objects }: WorldMap): string | undefined {
  if (typeof at !== "string")
    return sharedTerrain(terrain).contains(at) ? undefined : `does not reach the point (${at.x}, ${at.z})`;
  const names = objects.map(({ properties }) => properties?.name).filter((name) => typeof name === "string");
  return names.includes(at) ? undefined : `has nothing named ${quote(at)}${suggestion(at, names)}`;
}

/** A warning for each gate that leads nowhere, in all the maps of a server. `gate` is the name of the built-in prefab there. */
export function warningsOfGates(types: WorldTypes, gate: string): string[] {
  const seen = new Set<WorldType["map"]>();
  return [types.topLevel, ...types.all].flatMap(({ pattern, map }) => {
    // A built-in map has no gates, and those of a function's map depend on the world's name.
    if (typeof map !== "object" || seen.has(map)) return [];
    seen.add(map);
    const where = pattern === undefined ? "The map" : `The map of the world type ${quote(pattern)}`;
    return map.objects.flatMap((object) => {
      const fault = object.prefab === gate && whyGateLeadsNowhere(object, types);
      return fault ? `${where}: the gate at (${object.x}, ${object.z}) ${fault}` : [];
    });
  });
}
