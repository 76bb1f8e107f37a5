import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { aboutCell, nameCell, table } from "../scripts/tables/markdown.ts";
import { configSchema } from "../server/config/config-schema.ts";
import { VARIABLES } from "../server/config/settings.ts";
import { plainName } from "../shared/names.ts";
import { PAGES, readPage } from "./support/manual.ts";

// The look-up tables, as they are committed. docs.long.test.ts checks that they are what the generator writes.

const { registry, tuning } = sim.createWorld({ map: "open-sea" });

/** The name at the start of each row of a look-up page. */
const rowsOf = (page) => readPage(`docs/reference/${page}.md`).match(/(?<=^\| `)[^`(]+/gm);

const pathsIn = (value, path) =>
  typeof value === "object" && !["player.kit", "boat.rudderRates"].includes(path)
    ? Object.entries(value).flatMap(([key, inner]) => pathsIn(inner, path ? `${path}.${key}` : key))
    : [path];

const components = [...registry.components.values()];
const derivedTags = [...components, ...registry.places.values()].flatMap(({ tags = {} }) =>
  Object.keys(tags),
);

test.each([
  ["actions", [...registry.actions.keys()]],
  ["tags", [...registry.tags, ...registry.busyTags, ...derivedTags]],
  ["events", [...registry.audiences.keys(), ...registry.subscriptions.keys()].map(plainName)],
  ["fields", components.flatMap(({ fields = {} }) => Object.keys(fields).map(plainName))],
  ["prefabs", [...registry.prefabs.keys()]],
  ["tuning", pathsIn(tuning, "")],
  ["settings", [...VARIABLES, ...Object.keys(configSchema.shape)]],
  ["functions", Object.keys(sim).filter((name) => name !== "z")],
])("the page of %s has a row for every name that the running code has", (page, names) => {
  const rows = rowsOf(page);
  expect(names.length).toBeGreaterThan(20);
  expect(names.filter((name) => !rows.includes(name))).toEqual([]);
});

test("a tunable whose name has a unit shows that unit", () => {
  const rows = readPage("docs/reference/tuning.md").matchAll(
    /^\| `(\S*(Seconds|Ticks|Degrees)\S*)` \| \S+ \|([^|]*)\|/gm,
  );
  const units = [...rows].map(([, path, named, shown]) => ({ path, named, shown }));
  expect(units.length).toBeGreaterThan(20);
  expect(units.filter(({ named, shown }) => named.toLowerCase() !== shown.trim())).toEqual([]);
});

test("the manual names a deprecated function only in its table of them", () => {
  const names = readPage("server/sim/deprecated.ts").match(/(?<=^export function )\w+/gm);
  const pattern = new RegExp(`\\b(${names.join("|")})[(\`]`);
  expect(PAGES.filter((page) => pattern.test(readPage(page)))).toEqual(["docs/reference/functions.md"]);
});

const tableOf = (name, about) => table([{ name, about }], { Name: nameCell, Meaning: aboutCell });

test.each([
  ["gate_open", ""],
  ["gate_open", "`gate_open`"],
  ["gate_open", "The gate is open."],
  ["gate_opened", "An event for the opening of a gate."],
  ["maxGates", "The max number of gates"],
  ["gate.closeSeconds", "Seconds to close the gate"],
])("a row for %s that says only %j is refused", (name, about) => {
  expect(() => tableOf(name, about)).toThrow(`says more than the name: ${name}.`);
});

test("a row that explains its name becomes a sentence, in which a bar does not end the cell", () => {
  expect(tableOf("gate_open", "boats can pass | walkers cannot")).toBe(
    "| Name | Meaning |\n|---|---|\n| `gate_open` | Boats can pass \\| walkers cannot. |",
  );
});
