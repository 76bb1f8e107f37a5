// The pages of the names that a typed interface lists.
import type { Plugin } from "../../server/sim/index.ts";
import { plainName } from "../../shared/names.ts";
import { mechanicWith, registry, world } from "./live.ts";
import { aboutCell, code, nameCell, sections, table } from "./markdown.ts";
import { mechanicOf, memberKeys, membersOf, memberType, taggedAs } from "./source.ts";

/** A game uses an action, a field or an event by its plain name. */
const plainCell: typeof nameCell = (row) => nameCell({ ...row, name: plainName(row.name) });

export const actionsPage = (): string[] => [
  `
# Actions

An action is something that a character tries to do, such as sitting down. A client asks for one with
\`await game.act("sit", { target: chair.id })\`, and a plugin with \`perform(character, "sit", { target: chair.id })\`.
The server checks the action in the tick that applies it, and either does it or refuses it with a [reason](#reasons).

- \`target\` is an entity's id. The character must be within ${world.tuning.reach.default} u of the target's centre, and on the same deck or
  ground, unless the action's row says otherwise.
- \`x\` and \`z\` are a point in the world.
- \`item\` is the prefab of something that the character carries. If it is left out, the first item that suits is used.
- A \`?\` marks an argument that may be left out.
- A character that holds a place, such as a seat, leaves the place when it does something else. The exceptions are
  \`steer\`, \`heave\`, and any action of your own that sets \`keepsPlace\`.`,
  ...sections("##", membersOf("shared/actions.ts", "Actions"), {
    Action: plainCell,
    Arguments: ({ node }) => code(memberKeys(node)),
    "What it does": aboutCell,
    Mechanic: ({ name }) =>
      mechanicWith(({ actions }) => actions?.some((each) => each.name === plainName(name))),
  }),
  `
## Reasons

A client gets a refusal as \`{ ok: false, reason }\`, and \`perform\` returns the reason. A refused action changes nothing,
except that rowing too early has a cost.`,
  ...sections("###", membersOf("shared/actions.ts", "Reasons"), { Reason: nameCell, Meaning: aboutCell }),
];

function setterOf(tag: string): string {
  if (!registry.tags.has(tag)) return "anyone";
  const owner = mechanicWith(({ tags = [], reservedTags = [] }) => [...tags, ...reservedTags].includes(tag));
  const isDerived = [...registry.components.values(), ...registry.places.values()].some(
    ({ tags }) => tags?.[tag],
  );
  return `${owner || "the kernel"}${isDerived ? " (derived)" : ""}`;
}

export function tagsPage(): string[] {
  const families = [...taggedAs("tag")].map(([name, about]) => ({
    name,
    about,
    section: "Families of tags",
  }));
  return [
    `
# Tags

A tag is a word that an entity either has or lacks, such as \`sail_open\`. Clients and plugins both test for one with
\`entity.hasTag("sail_open")\`, and hear of changes through the events \`tag_added\` and \`tag_removed\`.

The column "Set by" says who gives the tag:

- **Anyone** means that a plugin can give it with \`entity.addTag(tag)\`, and a map or an operator with the property \`tags\`.
- **A mechanic's name** means that the mechanic gives it, and that a map or an operator cannot.
- **Derived** means that the tag follows from the entity's data. \`addTag\` and \`removeTag\` cannot overrule the data, so a
  plugin edits the data instead.`,
    ...sections("##", [...membersOf("shared/tags.ts", "Tags"), ...families], {
      Tag: nameCell,
      Meaning: aboutCell,
      "Set by": ({ name }) => setterOf(name),
    }),
  ];
}

const syncs = ({ components = [] }: Plugin, field: string): boolean =>
  components.some(({ fields = {} }) => Object.keys(fields).map(plainName).includes(plainName(field)));

export const fieldsPage = (): string[] => [
  `
# Fields

A field is a value of an entity that the server keeps in sync with clients. A client reads one as
\`entity.fields.health\`, and a plugin reads them all with \`fieldsOf(entity)\`. An entity has only the fields that concern
it, and the rest are undefined.

\`viewers\` are all the clients that have the entity in view. A plugin can list any field in its \`privateFields\`, and then
only the entity's own player is sent it.`,
  ...sections("##", membersOf("shared/fields.ts", "Fields"), {
    Field: plainCell,
    Type: ({ node }) => code(memberType(node)),
    Meaning: aboutCell,
    "Sent to": ({ name }) => code(registry.privateFields.includes(plainName(name)) ? "self" : "viewers"),
    Mechanic: ({ name }) => mechanicWith((plugin) => syncs(plugin, name)),
  }),
];

export const eventsPage = (): string[] => [
  `
# Events

An event says that something has just happened to an entity. A client listens with
\`game.on("anchor_lowered", (entity, data) => {})\`, which returns a function that stops listening. A plugin or a
component listens with \`on: { anchor_lowered(entity, data) {} }\`.

## Events that reach clients

Plugins hear all of these. A client hears an event after the patch that shows its effect, if it is in the event's
audience:

- \`viewers\` are all the clients that have the entity in view.
- \`crew\` are the players aboard the entity.
- \`self\` is the entity's own player.

Each description begins with the entity that the event fires on. The data names other entities by id.`,
  ...sections("###", membersOf("shared/events.ts", "GameEvents"), {
    Event: plainCell,
    Data: ({ node }) => code(memberKeys(node)),
    "When it fires": aboutCell,
    "Sent to": ({ name }) => code(registry.audiences.get(name) ?? ""),
    Mechanic: ({ name }) => mechanicWith(({ events = {} }) => name in events),
  }),
  `
## Events that stay on the server

Only plugins hear these, so their data can hold entities.`,
  table(membersOf("server/sim/kernel/entities/events.ts", "ServerEvents"), {
    Event: plainCell,
    Data: ({ node }) => code(memberType(node).replace(/^undefined$/, "")),
    "When it fires": aboutCell,
    Mechanic: ({ node }) => mechanicOf(node) ?? "",
  }),
  `
## Events of the client library

\`keelson/client\` fires these itself. Listen with \`game.on(name, listener)\`, as for the server's events.`,
  table(membersOf("client-sdk/events.ts", "LibraryEvents"), {
    Event: plainCell,
    "The listener's arguments": ({ node }) => code(memberType(node).slice(1, -1).trim()),
    "When it fires": aboutCell,
  }),
];
