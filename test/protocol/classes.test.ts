import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Reflection } from "@colyseus/schema";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { classesCommand } from "../../server/cli/classes.ts";
import { handshakeFor } from "../../server/room/clients/handshake.ts";
import { stockJoin } from "../support/harness.ts";
import { startServer, tempDir } from "../support/server.ts";
import { documentedClasses } from "./bare-state.ts";
import { scaleDeck, scaleRotation } from "./formulas.ts";
import { expectToDecode, RECORDINGS } from "./recordings.ts";

const built = mkdtempSync(join(tmpdir(), "keelson-classes-"));
beforeAll(() => void execFileSync(process.execPath, ["scripts/classes.mjs", built]));
afterAll(() => rmSync(built, { recursive: true }));

function runCommand(args: string[], from = built) {
  vi.spyOn(console, "log").mockImplementation(() => undefined);
  classesCommand(from)
    .exitOverride()
    .configureOutput({ writeErr() {} })
    .parse(args, { from: "user" });
}

/** All the code that the command writes for a language. */
function codeFor(language: string) {
  const folder = join(tempDir(), "my game", "schema");
  runCommand([language, folder]);
  return readdirSync(folder)
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join("\n");
}

const all = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match.slice(1));
const typeOf = (type, child) => (type === "map" ? `map of ${child}` : type);

/** Reads the fields that the body of a generated class declares to its SDK. */
const FIELDS_IN = {
  gdscript: (body) =>
    all(
      body.replace(/Colyseus\.Schema\.([A-Z\d]+)\b/g, (_, type) => type.toLowerCase()),
      /Field\.new\("(\w+)", (\w+)(?:, (\w+))?\)/g,
    ).map(([name, type, child]) => [name, typeOf(type, child)]),
  java: (body) =>
    all(body, /@SchemaField\("\d+\/(\w+)\/?(\w*)"\)\s+public \w+(?:<(\w+)>)? (\w+) =/g).map(
      ([type, primitive, child, name]) => [name, typeOf(type, child ?? primitive)],
    ),
  cpp(body) {
    const table = (name) =>
      Object.fromEntries(all(new RegExp(`${name} = (.*)`).exec(body)[1], /\{(\d+), (?:"|typeid\()(\w+)/g));
    const [types, children] = [
      table("_types"),
      { ...table("_childPrimitiveTypes"), ...table("_childSchemaTypes") },
    ];
    return Object.values(table("_indexes")).map((name, index) => [
      name,
      typeOf(types[index], children[index]),
    ]);
  },
};

test.each(Object.keys(FIELDS_IN))(
  "the fields that the %s classes declare decode the recordings",
  (language) => {
    const code = codeFor(language);
    const bodies = code.split(/^(?:public )?class /m).slice(1);
    const classes = Object.fromEntries(
      bodies.map((body) => [/\w+/.exec(body)[0], FIELDS_IN[language](body)]),
    );
    expect(classes).toEqual(documentedClasses());
    for (const recording of RECORDINGS) expectToDecode(recording, classes);
  },
);

test("the command offers every language that is built, and no class has an unknown type or a stray brace", () => {
  const languages = readdirSync(built).filter((name) => !name.includes("."));
  expect(classesCommand(built).registeredArguments[0].argChoices).toEqual(languages);
  for (const language of languages) {
    const code = codeFor(language);
    expect(code, language).toContain("deckX");
    expect(code, language).not.toContain("undefined");
    expect(code.split("{").length, language).toBe(code.split("}").length);
  }
  expect(codeFor("csharp")).toMatch(/QuantizeMin = -32.*\n.*deckX/);
  expect(codeFor("gdscript")).not.toContain("preload");
  expect(codeFor("java").match(/^package keelson;$/gm)).toHaveLength(3);
});

test("the command names an unknown language, a folder that it cannot write, and a missing build", () => {
  const file = join(tempDir(), "notes.txt");
  writeFileSync(file, "mine");
  expect(() => runCommand(["cobol", tempDir()])).toThrow("Allowed choices are c, cpp, csharp, gdscript");
  expect(() => runCommand(["java", file])).toThrow(`${file}: cannot write the classes`);
  expect(() => runCommand(["java", tempDir()], tempDir())).toThrow("run npm run build");
});

test("the handshake for portableSchema describes exactly the portable classes", () => {
  const fieldsOf = (type) => Object.values(type[Symbol.metadata]).filter((field) => field?.name);
  const world = Reflection.decode(handshakeFor({ portableSchema: true })).state.constructor;
  const entity = fieldsOf(world).find(({ name }) => name === "entities").type.map;
  const inWords = (type) => (type.map ? `map of ${type.map === entity ? "EntityState" : type.map}` : type);
  const { WorldState, EntityState } = documentedClasses();
  expect(
    [world, entity].map((each) => fieldsOf(each).map(({ name, type }) => [name, inWords(type)])),
  ).toEqual([WorldState, EntityState]);
});

test("with portableSchema, an SDK that has no classes gets integers that scale to what others get", async () => {
  const { url, admin } = await startServer();
  const [portable, plain] = await Promise.all([stockJoin(url, { portableSchema: true }), stockJoin(url)]);
  await admin("POST", "/harbour/entities", { prefab: "boat", x: 26, z: 0 });
  const { body } = await admin("POST", "/harbour/entities", { prefab: "chair", x: 25, z: 2, rotation: 4 });
  const chairIn = (room) => room.state.entities.get(String(body.id));
  await expect.poll(() => chairIn(portable) && chairIn(plain)).toBeDefined();
  const { deckX, deckZ, rotation } = chairIn(portable);
  expect([deckX, deckZ, rotation]).toEqual([31743, 34815, 41722]);
  expect(scaleDeck(deckX)).toBeCloseTo(chairIn(plain).deckX, 9);
  expect(scaleRotation(rotation)).toBeCloseTo(chairIn(plain).rotation, 9);
});
