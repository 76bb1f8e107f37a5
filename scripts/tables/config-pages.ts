// The pages of what an operator sets: the tuning, the settings and the config file.

import { z } from "zod";
import { serveCommand } from "../../server/cli/serve.ts";
import { configSchema } from "../../server/config/config-schema.ts";
import { DEFAULT_SETTINGS, type Settings, VARIABLES } from "../../server/config/settings.ts";
import type { Plugin } from "../../server/sim/index.ts";
import { plainName } from "../../shared/names.ts";
import { sharedTuning } from "../../shared/tuning.ts";
import { jsonText, keysOf, registry } from "./live.ts";
import { aboutCell, code, type Described, mechanicHeading, nameCell, sections, table } from "./markdown.ts";
import { membersOf } from "./source.ts";

/** The end of a sentence that gives a unit, such as ", in u/s". */
const UNIT = /, in ((?:u|rad|health|line units|sail units)(?:\/s²?)?|seconds|ticks|degrees)(?=\.|$)/;

function tunablesOf(section: string, tuning: Plugin["tuning"] = {}) {
  return Object.entries(tuning).flatMap(([group, shape]) =>
    keysOf(z.object(shape)).map(({ name, about, schema }) => ({
      section,
      name: `${plainName(group)}.${plainName(name)}`,
      about: about.replace(UNIT, ""),
      unit: UNIT.exec(about)?.[1] ?? "",
      value: schema.default,
    })),
  );
}

export function tuningPage(): string[] {
  const rows = [
    ...tunablesOf("The kernel", sharedTuning),
    ...registry.plugins.flatMap(({ name, tuning }) => tunablesOf(mechanicHeading(name), tuning)),
  ];
  return [
    `
# Tuning

The tuning holds the numbers of the simulation. Change any of them under the key \`tuning\` of the
[config file](../config.md), where \`boat.speedCap\` is written \`{ "tuning": { "boat": { "speedCap": 14 } } }\`. A plugin
reads the same number as \`world.tuning.boat.speedCap\`.

A number with no unit is a count, a factor, or points of health or wetness. Depths, and the lines of anchors and winches,
are measured in line units, and a sail's travel is measured in sail units.
[\`config.schema.json\`](../../config.schema.json) gives an editor the range of each number.`,
    ...sections("##", rows, {
      Path: nameCell,
      Default: ({ value }) => code(jsonText(value)),
      Unit: ({ unit }) => unit,
      Meaning: aboutCell,
    }),
  ];
}

const variableOf = ({ name }: Described): string =>
  VARIABLES.find((variable) => variable.replaceAll("_", "") === name.toUpperCase()) ?? "";

export function settingsPage(): string[] {
  const flags = serveCommand([]).options;
  const overridesOf = ({ name }: Described): string[] => [
    ...flags
      .filter((flag) => flag.attributeName() === name)
      .map(({ long }) => `The flag \`${long}\` overrides it.`),
    ...(name in configSchema.shape ? [`The config file's \`${name}\` overrides it.`] : []),
  ];
  return [
    `
# Settings

Settings say how a server runs: where it listens, where it saves, who may join and how much it takes on.
\`keelson serve\` reads each one from an environment variable, or else from a \`.env\` file in the working folder, and an
empty value counts as unset. Code that calls \`serve({ maxPlayers: 50 })\` passes them as options, which override the
environment.

A bad value stops start-up with an error that names the setting. [Deployment](../deployment.md) says which ones a public
server needs.`,
    table(membersOf("server/config/settings.ts", "Settings"), {
      Variable: (row) => code(variableOf(row)),
      "Option in code": nameCell,
      Default: ({ name }) => code(String(DEFAULT_SETTINGS[name as keyof Settings] ?? "")),
      Meaning: (row) => [aboutCell(row), ...overridesOf(row)].join(" "),
    }),
    `
## Flags of \`keelson serve\`

A flag overrides the environment and the config file.`,
    table(
      flags.map(({ flags: name, description: about }) => ({ name, about })),
      { Flag: nameCell, Meaning: aboutCell },
    ),
    `
## Keys of the config file

The [config file](../config.md) says what the game is: its map, its [tuning](tuning.md) and its plugins. Every key is
optional.`,
    table(keysOf(configSchema), { Key: nameCell, Meaning: aboutCell }),
  ];
}
