import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readManifest } from "../../server/config/manifest.ts";
import { colyseusProblems } from "../../server/startup/colyseus-versions.ts";
import { scratch } from "../config/scratch.ts";

const { dependencies } = readManifest();
const [CORE, SCHEMA] = ["@colyseus/core", "@colyseus/schema"];

/** The problems of a game that has these versions in these folders of its node_modules, beside the tested ones. */
function problemsWith(installed: Record<string, string | undefined>) {
  const packages = { [CORE]: dependencies[CORE], [SCHEMA]: dependencies[SCHEMA], ...installed };
  const files = Object.entries(packages).map(([at, version]) => [
    `node_modules/${at}/package.json`,
    { version },
  ]);
  const game = scratch({ "game.js": "", ...Object.fromEntries(files) });
  const modules = join(dirname(game), "node_modules");
  return colyseusProblems(join(modules, "keelson/index.js"), game).map((line) =>
    line.replaceAll(`${modules}/`, ""),
  );
}

test("the Colyseus packages that the tests run on are those that package.json pins", () => {
  const here = fileURLToPath(import.meta.url);
  expect(colyseusProblems(here, here)).toEqual([]);
  expect(problemsWith({})).toEqual([]);
});

test.each([CORE, SCHEMA, "@colyseus/ws-transport"])("an untested version of %s is named", (name) => {
  expect(problemsWith({ [name]: "9.9.9" })).toEqual([
    `${name} is 9.9.9 in ${name}, and Keelson is tested only with ${dependencies[name]}`,
  ]);
});

test.each([CORE, SCHEMA])("a game's own copy of %s is named beside Keelson's", (name) => {
  const [ours, pin] = [`keelson/node_modules/${name}`, dependencies[name]];
  expect(problemsWith({ [name]: "9.9.9", [ours]: pin })).toEqual([
    expect.stringContaining(`second copy of ${name}: ${pin} in ${ours} and 9.9.9 in ${name}.`),
  ]);
});

test("a copy that only another of Colyseus's packages loads is named", () => {
  const nested = `${CORE}/node_modules/${SCHEMA}`;
  expect(problemsWith({ [nested]: dependencies[SCHEMA] })).toEqual([expect.stringContaining(nested)]);
});
