import { readFileSync } from "node:fs";
import fc from "fast-check";
import { loadWorld, SaveError } from "keelson/sim";
import { expect, test } from "vitest";
import { Random } from "../../../server/sim/kernel/random.ts";
import { SAVE_FORMAT } from "../../../server/sim/saves/format.ts";
import { randomCommands } from "../../chaos/commands.ts";
import { SOAK } from "../../support/soak.ts";

const TEXT = readFileSync(new URL("../../fixtures/saves/format-1.json", import.meta.url), "utf8");
const SAVE = JSON.parse(TEXT);
const RUNS = { seed: 714_014, numRuns: Number(process.env.MANGLE_RUNS ?? (SOAK ? 150 : 60)) };

function pathsIn(value, path = []) {
  if (typeof value !== "object" || value === null) return [path];
  return [path, ...Object.keys(value).flatMap((key) => pathsIn(value[key], [...path, key]))];
}

const valueAt = (root, path) => path.reduce((value, key) => value?.[key], root);
const PATHS = pathsIn(SAVE).slice(1);
const path = fc.constantFrom(...PATHS);
const entity = fc.nat(SAVE.entities.length - 1);

/** Undefined deletes. */
function put(save, at, value) {
  const [parent, key] = [valueAt(save, at.slice(0, -1)), at.at(-1)];
  if (typeof parent !== "object" || parent === null) return;
  if (value === undefined && Array.isArray(parent)) parent.splice(Number(key), 1);
  else parent[key] = structuredClone(value);
}

/** Why a save was refused, once that is checked. If it loads, it must play on, and save again. */
function tryToPlay(text) {
  let world;
  try {
    world = loadWorld(text);
  } catch (error) {
    expect(error).toBeInstanceOf(SaveError);
    if (error.fault === "newer_format") expect(JSON.parse(text).format).toBeGreaterThan(SAVE_FORMAT);
    // Only a name that no plugin declares may hold a world back from its older saves.
    if (error.fault === "missing_plugin")
      expect(error.message).toMatch(/needs the (prefab|component|resource|timer|place) "/);
    return error.fault;
  }
  const random = new Random(1);
  for (let tick = 0; tick < 130; tick++) {
    for (const command of randomCommands(world, random)) world.submit(command);
    world.step();
  }
  world.save();
  return "played";
}

function outcomesOf(arbitrary, mangle) {
  const outcomes = new Set();
  fc.assert(
    fc.property(arbitrary, (choice) => void outcomes.add(tryToPlay(mangle(choice)))),
    RUNS,
  );
  return [...outcomes];
}

function edited(edits) {
  const save = structuredClone(SAVE);
  for (const [at, value] of edits) put(save, at, value);
  return JSON.stringify(save);
}

const few = (edit) => fc.array(edit, { minLength: 1, maxLength: 3 });

test("a save that is cut short is damaged", () => {
  expect(outcomesOf(fc.nat(TEXT.trimEnd().length - 1), (length) => TEXT.slice(0, length))).toEqual([
    "damaged",
  ]);
});

test("a save with a character changed is refused or plays", () => {
  const change = fc.tuple(fc.nat(TEXT.length - 1), fc.constantFrom(...'0199-e.x",}'));
  const outcomes = outcomesOf(
    change,
    ([at, character]) => TEXT.slice(0, at) + character + TEXT.slice(at + 1),
  );
  expect(outcomes).toEqual(expect.arrayContaining(["damaged", "missing_plugin", "played"]));
});

test("a save with values lost or replaced is refused or plays", () => {
  const junk = fc.constantFrom(
    undefined,
    undefined,
    null,
    true,
    false,
    "",
    "x",
    [],
    {},
    0,
    1,
    -1,
    0.5,
    30,
    1e-300,
    1e7,
    1e300,
    2 ** 32,
  );
  expect(outcomesOf(few(fc.tuple(path, junk)), edited)).toEqual(
    expect.arrayContaining(["damaged", "played"]),
  );
});

test("a save with parts moved from one entity to another is refused or plays", () => {
  const parts = PATHS.filter(([root, , part, ...rest]) => root === "entities" && part && rest.length <= 1);
  const graft = fc
    .tuple(fc.constantFrom(...parts), entity)
    .map(([from, to]) => [["entities", to, ...from.slice(2)], valueAt(SAVE, from)]);
  expect(outcomesOf(few(graft), edited)).toEqual(expect.arrayContaining(["damaged", "played"]));
});
