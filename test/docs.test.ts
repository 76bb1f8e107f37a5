import { readdirSync, readFileSync } from "node:fs";
import * as sim from "keelson/sim";
import { expect, test } from "vitest";
import { ENTRY_POINTS, namesIn } from "../scripts/reference-groups.mjs";
import { LEAK_STATES } from "../shared/fields.ts";
import { PAGES } from "./support/manual.ts";

const read = (path) => readFileSync(new URL(`../${path}`, import.meta.url), "utf8");
const { registry } = sim.createWorld({ map: "open-sea" });

/** Types are gone at run time, so an interface's keys are read from its source. */
function keysOf(path, name) {
  const [, body] = read(path).match(new RegExp(`^export interface ${name} \\{\\n(.*?)^\\}`, "ms"));
  return [...body.matchAll(/^ {2}(\w+):/gm)].map(([, key]) => key);
}

const missingFrom = (page, names) => names.filter((name) => !read(page).includes(`\`${name}\``));

test.each([
  ["tag", [...keysOf("shared/tags.ts", "Tags"), ...registry.tags]],
  ["event", keysOf("shared/events.ts", "GameEvents")],
  ["action", [...registry.actions.keys()]],
  ["reason", keysOf("shared/actions.ts", "Reasons")],
  ["field", keysOf("shared/fields.ts", "Fields")],
  ["prefab", [...registry.prefabs.keys()]],
  ["leak state", LEAK_STATES],
])("docs/mechanics.md names every %s", (_, names) => {
  expect(names.length).toBeGreaterThan(5);
  expect(missingFrom("docs/mechanics.md", names)).toEqual([]);
});

test("docs/plugins.md names every event that stays on the server", () => {
  // Mechanics merge their own into the kernel's interface.
  const merged = readdirSync(new URL("../server/sim", import.meta.url), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) => read(`server/sim/${file}`).match(/^ {2}interface ServerEvents \{.*?^ {2}\}/ms) ?? [])
    .flatMap((body) => body.match(/(?<=^ {4})\w+(?=:)/gm));
  expect(merged).toContain("player_joined");
  const names = [...keysOf("server/sim/kernel/entities/events.ts", "ServerEvents"), ...merged];
  expect(missingFrom("docs/plugins.md", names)).toEqual([]);
});

test("every action and event that is typed is also declared by a mechanic", () => {
  expect([...registry.actions.keys()].sort()).toEqual(keysOf("shared/actions.ts", "Actions").sort());
  expect([...registry.audiences.keys()].sort()).toEqual(keysOf("shared/events.ts", "GameEvents").sort());
});

test("the manual names everything that keelson/sim exports", () => {
  const pages = ["mechanics", "plugins", "shapes"].map((page) => read(`docs/${page}.md`)).join();
  expect(Object.keys(sim).filter((name) => !new RegExp(`\\b${name}\\b`).test(pages))).toEqual([]);
});

test("docs/plugins.md starts with the names that the reference starts with", () => {
  const [table] = read("docs/plugins.md").match(/^\| To \| Use .*?\n\n/ms);
  const first = namesIn(ENTRY_POINTS["keelson/sim"].groups["Start here"]);
  // The reference leaves out what another package declares.
  expect(table.match(/(?<=`)\w+(?=`)/g).sort()).toEqual([...first, "z"].sort());
});

test("the manual names a deprecated function only in its table of them", () => {
  const names = read("server/sim/deprecated.ts").match(/(?<=^export function )\w+/gm);
  const [table] = read("docs/plugins.md").match(/^\| Deprecated \| Use .*?(\n\n|$(?!\n))/ms);
  const pages = PAGES.map(read).join().replace(table, "");
  expect(names.filter((name) => !table.includes(`\`${name}(`))).toEqual([]);
  expect(pages.match(new RegExp(`\\b(${names.join("|")})[(\`]`, "g"))).toBeNull();
});

test("docs/plugins.md lists the mechanics in order, with what each needs", () => {
  const [table] = read("docs/plugins.md").match(/^\| Mechanic \| Needs .*?\n\n/ms);
  const listed = [...table.matchAll(/^\| `(\w+)` \|([^|]*)\|/gm)].map(([, name, needs]) => [
    name,
    needs.match(/\w+/g) ?? [],
  ]);
  expect(listed).toEqual(registry.plugins.map(({ name, needs = [] }) => [name, needs]));
});
