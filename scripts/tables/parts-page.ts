import ts from "typescript";
import { callText } from "./functions-page.ts";
import { aboutCell, code, table } from "./markdown.ts";
import { type Member, membersOf } from "./source.ts";

/** Each section's heading, with the file in server/sim that declares its type, and that type's name. */
const PARTS: Record<string, [file: string, type: string]> = {
  definePlugin: ["kernel/plugins/plugin.ts", "Plugin"],
  defineComponent: ["kernel/entities/component.ts", "ComponentDefinition"],
  defineResource: ["kernel/entities/component.ts", "Resource"],
  definePrefab: ["kernel/entities/prefab.ts", "Prefab"],
  defineItem: ["mechanics/items/item.ts", "ItemDefinition"],
  defineAction: ["kernel/commands/action.ts", "Action"],
  "An action's target": ["kernel/commands/action.ts", "TargetRules"],
  "An action's request": ["kernel/commands/action.ts", "Request"],
  defineTimer: ["kernel/entities/timers.ts", "Timer"],
  definePlace: ["kernel/relations/occupancy.ts", "PlaceKind"],
  "A place that is held": ["kernel/relations/occupancy.ts", "Occupancy"],
  defineCommand: ["kernel/commands/backend-command.ts", "BackendCommand"],
  Entity: ["kernel/entities/entity.ts", "Entity"],
  World: ["kernel/world.ts", "World"],
  "A world in a test": ["simulation.ts", "Simulation"],
};

const isPublic = ({ name, node }: Member): boolean =>
  !name.includes("#") && !/@internal/.test(node.getFullText().slice(0, node.getLeadingTriviaWidth()));

function memberCell({ name, node }: Member): string {
  const mark = Reflect.get(node, "questionToken") ? "?" : "";
  return code(
    ts.isMethodSignature(node) || ts.isMethodDeclaration(node) ? callText(name + mark, node) : name + mark,
  );
}

export function partsPage(): string[] {
  return [
    `
# The parts of a plugin

This page lists the keys that each \`define\` function takes, and the members of entities and worlds. A \`?\` marks what may
be left out. Each row has the first paragraph of the member's comment, and the API reference has the rest.
[Plugins](../plugins.md) shows the parts at work.`,
    ...Object.entries(PARTS).flatMap(([heading, [file, type]]) => {
      // A test's world has the members of `World` too, which have a section of their own.
      const isOwn = ({ node }: Member): boolean => node.getSourceFile().fileName.endsWith(file);
      const members = membersOf(`server/sim/${file}`, type).filter(isOwn).filter(isPublic);
      return [`## ${heading}`, table(members, { Member: memberCell, Meaning: aboutCell })];
    }),
  ];
}
