// The names that `api/` and the config's schema list, and those of them that a release left free.
import { readFileSync } from "node:fs";
import ts from "typescript";

const read = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** The interfaces whose members are names, each with its kind. */
const TABLES: Record<string, string> = {
  Actions: "action",
  GameEvents: "event",
  ServerEvents: "event",
  LibraryEvents: "event",
  Fields: "field",
  Tags: "tag",
  Tunings: "tunings",
};

/** The kinds that `api/wire.txt` lists. */
const ON_THE_WIRE = /^(prefab|mechanic|command|component|resource|timer|place) (\S+)$/gm;

export interface Name {
  kind: string;
  /** As a game would declare it. A tuning's is `group` or `group.key`. */
  name: string;
  /** The interface that lists it, if one does. */
  table?: string;
}

/** Every built-in name in some listings. */
function namesIn(types: string, wire: string, configSchema: string): Name[] {
  const plain = (name: string): string => name.replace(/^keelson:/, "");
  const tables = [...types.matchAll(/^interface (\w+) \{\n.*?^\}/gms)].filter(([, table]) => TABLES[table]);
  const typed = tables.flatMap(([text, table]) => {
    const [declaration] = ts.createSourceFile("table.ts", text, ts.ScriptTarget.Latest).statements;
    const { members } = declaration as ts.InterfaceDeclaration;
    return members.map(({ name }) => ({
      kind: TABLES[table],
      name: plain((name as ts.Identifier).text),
      table,
    }));
  });
  const listed = [...wire.matchAll(ON_THE_WIRE)].map(([, kind, name]) => ({ kind, name: plain(name) }));
  const groups: Record<string, { properties: object }> =
    JSON.parse(configSchema).properties.tuning.properties;
  const tuning = Object.entries(groups)
    .flatMap(([group, { properties }]) => [group, ...Object.keys(properties).map((key) => `${group}.${key}`)])
    .map((name) => ({ kind: "tuning", name }));
  return [...typed, ...listed, ...tuning];
}

/** The names that are built in now, and that a release left free. */
export function gainedSince(release: string): Name[] {
  const released = new Set(read(`test/fixtures/names/${release}.txt`).split("\n"));
  const now = namesIn(read("api/types.txt"), read("api/wire.txt"), read("config.schema.json"));
  return now.filter(({ kind, name }) => !released.has(`${kind} ${name}`));
}
