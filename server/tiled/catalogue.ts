import { z } from "zod";
import { NAME_PREFIX } from "../../shared/names.ts";
import type { Prefab } from "../sim/kernel/entities/prefab.ts";
import { sharedTerrain } from "../sim/kernel/space/shared-terrain.ts";
import { World } from "../sim/kernel/world.ts";
import { openSea } from "../sim/maps/open-sea.ts";
import { type Rules, readRules } from "../sim/simulation.ts";
import { looseName } from "./names.ts";
import { fitProperties, type Properties, type PropertySchema } from "./properties.ts";

/** The prefabs that a map may place. */
export interface Catalogue {
  rules: Rules;
  names: readonly string[];
  /** `zone` or `gate` for Keelson's own prefabs of those names, and undefined for any other, a game's `gate` too. */
  areaOf?(prefab: string): Area | undefined;
  /** Why a prefab cannot be made with these properties, or undefined if it can. */
  whyNot(prefab: string, properties: Properties): string | undefined;
  /** Words to add to an error about an unknown prefab if its mechanic is left out, and otherwise the empty string. */
  leftOutNote(prefab: string): string;
  /** The properties that a prefab takes. They may depend on those given, as a berth's do on what it supplies. */
  schemaOf(prefab: string, properties: Properties): PropertySchema;
}

const AREAS = ["zone", "gate"] as const;
type Area = (typeof AREAS)[number];

/** The properties of every prefab. */
const COMMON: Record<string, PropertySchema> = {
  name: { type: "string" },
  tags: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] },
};

export function catalogueOf(rules: Rules): Catalogue {
  const terrain = sharedTerrain(openSea().terrain);
  const world = new World({ ...readRules(rules), terrain, spawnPoints: [], seed: 0 });
  const { registry } = world;
  const schemas = new Map([...registry.prefabs].map(([name, prefab]) => [name, ownSchema(prefab)]));
  const areaOf = (prefab: string): Area | undefined =>
    AREAS.find((area) => prefab === registry.nameOf("prefab", NAME_PREFIX + area));
  const all = [...registry.prefabs.keys()];
  // A class is matched loosely, so a game's prefab `Gate` also keeps the class `gate`.
  const isTaken = (name: string): boolean => all.some((other) => other !== name && looseName(other) === name);
  return {
    rules,
    names: all.filter((name) => !(areaOf(name) && isTaken(name))),
    areaOf,
    whyNot: (prefab, properties) => world.whyNotSpawn(prefab, properties),
    leftOutNote: (prefab) => registry.leftOutNote("prefabs", prefab),
    schemaOf(name, given) {
      const own = schemas.get(name) ?? {};
      const other = schemas.get(forwardsTo(registry.prefabs.get(name), own, given) ?? "");
      return { ...(other ?? own), properties: { ...other?.properties, ...own.properties, ...COMMON } };
    },
  };
}

/** If a schema does not say what it takes, as with a union, an object's properties are passed to it unchanged. */
function ownSchema({ properties }: Prefab): PropertySchema {
  if (!properties) return {};
  try {
    const schema = z.toJSONSchema(properties, {
      io: "input",
      unrepresentable: "any",
      override: blankIfRewritten,
    });
    if (schema.type === "object") return schema;
  } catch {
    // Some schemas, such as one with a bigint for a default, have no form in JSON.
  }
  return { additionalProperties: true };
}

/** Zod describes what `z.preprocess` hands on, which says nothing of what it takes. */
function blankIfRewritten(part: { zodSchema: z.core.$ZodTypes; jsonSchema: PropertySchema }): void {
  const { def } = part.zodSchema._zod;
  if (def.type !== "pipe" || def.in._zod.def.type !== "transform") return;
  for (const key of Object.keys(part.jsonSchema)) delete part.jsonSchema[key];
}

/** The prefab that receives another's unknown properties, as a berth's supply does. It is the one that `whyNot` checks. */
function forwardsTo(prefab: Prefab | undefined, own: PropertySchema, given: Properties): string | undefined {
  if (!prefab?.whyNot || !own.additionalProperties) return undefined;
  const parsed = prefab.properties?.safeParse(fitProperties(given, { properties: own.properties }, () => {}));
  let asked: string | undefined;
  if (parsed?.success) {
    prefab.whyNot(parsed.data, (other) => {
      asked ??= other;
      return undefined;
    });
  }
  return asked;
}
