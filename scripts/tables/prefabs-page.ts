import { ORIGIN, type Prefab } from "../../server/sim/index.ts";
import { exportedNames, jsonText, type Key, keysOf, registry, world } from "./live.ts";
import { aboutCell, code, codeList, mechanicHeading, nameCell, table } from "./markdown.ts";
import { taggedAs } from "./source.ts";

/** The exported components of a new entity. None are listed for a prefab that needs a property. */
function componentsOf(prefab: string): string[] {
  if (world.whyNotSpawn(prefab)) return [];
  const entity = world.spawn(prefab, ORIGIN);
  const names = exportedNames(entity.components);
  world.remove(entity);
  return names;
}

function valuesOf(schema: Key["schema"]): string {
  if (schema.anyOf) return schema.anyOf.map(valuesOf).join(", ");
  if (schema.enum) return codeList(schema.enum.map(jsonText));
  const { type, minimum, maximum = Number.MAX_SAFE_INTEGER } = schema;
  const from = minimum === undefined ? "" : ` from ${minimum}`;
  return `${type}${from}${maximum < Number.MAX_SAFE_INTEGER ? ` to ${maximum}` : ""}`;
}

/** One row for each property. Prefabs that declare the same property share a row. */
function propertiesOf(prefabs: readonly Prefab[]): (Key & { prefabs: string[] })[] {
  const rows = new Map<string, Key & { prefabs: string[] }>();
  for (const { name, properties } of prefabs) {
    for (const key of properties ? keysOf(properties) : []) {
      // Such as the `count` of an item that does not stack.
      if (key.schema.minimum !== undefined && key.schema.minimum === key.schema.maximum) continue;
      const id = JSON.stringify(key);
      rows.set(id, { ...key, prefabs: [...(rows.get(id)?.prefabs ?? []), name] });
    }
  }
  return [...rows.values()];
}

export function prefabsPage(): string[] {
  const sentences = taggedAs("prefab");
  const mechanics = registry.plugins.flatMap(({ name: mechanic, prefabs }) => {
    if (!prefabs) return [];
    const rows = prefabs.map(({ name }) => ({ name, about: sentences.get(name) ?? "" }));
    const properties = propertiesOf(prefabs);
    return [
      `## ${mechanicHeading(mechanic)}`,
      table(rows, {
        Prefab: nameCell,
        "What it is": aboutCell,
        Components: ({ name }) => codeList(componentsOf(name)),
      }),
      properties.length === 0
        ? []
        : table(properties, {
            Property: nameCell,
            Of: ({ prefabs }) => codeList(prefabs),
            Values: ({ schema }) => valuesOf(schema),
            Default: ({ schema, isRequired }) => (isRequired ? "required" : code(jsonText(schema.default))),
            Meaning: aboutCell,
          }),
    ].flat();
  });
  return [
    `
# Prefabs

A prefab is a named recipe for an entity. A plugin makes an entity from one with
\`world.spawn("raft", { x, z, properties: { capacity: 4 } })\`, and a [map](../maps.md) with an object of that class.
Besides the properties below, every prefab takes \`name\`, the entity's name, and \`tags\`, a list of extra [tags](tags.md).

The tables list the [components](functions.md#components) that a plugin can import. Sizes, speeds and health are in the
[tuning](tuning.md).`,
    ...mechanics,
  ];
}
