import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import * as sim from "../../server/sim/index.ts";
import { Entity } from "../../server/sim/kernel/entities/entity.ts";
import { Space, SpatialIndex } from "../../server/sim/kernel/space/spatial-index.ts";
import { World } from "../../server/sim/kernel/world.ts";
import { Terrain } from "../../shared/terrain.ts";
import { Purse, Score } from "./plugin.ts";
import { ARGUMENTS, COMPONENTS } from "./plugin-arguments.ts";
import { junk, valueFor } from "./values.ts";

// All that a plugin can do with `keelson/sim`, read off the exports so that nothing new is left out.

const JUNK_CHANCE = 0.04;

/** The names of a function's parameters. One that is taken apart goes by its first part. */
function parametersOf(work) {
  const text = String(work).replace(/^class[\s\S]*?constructor/, "");
  const bare = /^(\w+)\s*=>/.exec(text);
  if (bare) return [bare[1]];
  const parameters = [""];
  let depth = 0;
  for (const letter of text.slice(text.indexOf("(") + 1)) {
    if ("([{".includes(letter)) depth++;
    if (")]}".includes(letter) && depth-- === 0) break;
    if (letter === "," && depth === 0) parameters.push("");
    else parameters[parameters.length - 1] += letter;
  }
  // A compiler numbers a name that hides another.
  return parameters.flatMap((parameter) => /[A-Za-z]+/.exec(parameter) ?? []);
}

function describe(value, depth = 0) {
  if (value instanceof World) return "world";
  if (value instanceof Terrain || value instanceof Space || value instanceof SpatialIndex)
    return value.constructor.name;
  if (value instanceof Entity)
    return `<${value}${value.removed ? ", removed" : value.inLimbo ? ", stowed" : ""}>`;
  if (typeof value === "string") return JSON.stringify(value.slice(0, 30));
  if (typeof value === "function") return "a function";
  if (value?.constructor !== Object && !Array.isArray(value)) return inspect(value);
  if (value.name && (value.data || value.run || Object.hasOwn(value, "taken"))) return value.name;
  if (depth > 2) return "…";
  if (Array.isArray(value)) return `[${value.map((part) => describe(part, depth + 1)).join(", ")}]`;
  return `{${Object.entries(value)
    .map(([key, part]) => `${key}: ${describe(part, depth + 1)}`)
    .join(", ")}}`;
}

/**
 * A call has a `name`, and a `prepare` that makes its arguments for a scene. That gives the work to `run`, and a `text`
 * that tells it. Throws if there is no way to fill a parameter.
 */
function callOf(name, parameters, work) {
  const makers = parameters.map((parameter) => {
    const make = ARGUMENTS[`${name}:${parameter}`] ?? ARGUMENTS[parameter];
    if (!make) throw new Error(`Chaos cannot fill "${parameter}" of ${name}: add it to plugin-arguments.ts`);
    return make;
  });
  const isMethod = name.includes(".");
  return {
    name,
    prepare(world, random) {
      const given = [];
      for (const make of makers) {
        // A grid of 2⁵³ tiles is the endless loop that its caller asked for.
        const spoilt =
          random.next() < JUNK_CHANCE && !(isMethod && given.length === 0) && name !== "encodeTiles";
        given.push(spoilt ? junk(random) : make({ world, random, given }));
      }
      return {
        run: () => work(...given),
        text: () => `${name}(${given.map((each) => describe(each)).join(", ")})`,
      };
    },
  };
}

export function functionCalls(exports) {
  return Object.entries(exports)
    .filter(([, work]) => typeof work === "function")
    .map(([name, work]) =>
      callOf(name, parametersOf(work), /^class\b/.test(work) ? (...given) => new work(...given) : work),
    );
}

/** The methods and setters of a class, but for those that its source marks as internal. */
function memberCalls(type, file) {
  const source = readFileSync(new URL(`../../server/sim/kernel/${file}`, import.meta.url), "utf8");
  const internal = [...source.matchAll(/@internal(?:(?!\*\/)[\s\S])*\*\/\s*\*?(\w+)[(<]/g)].map(
    ([, name]) => name,
  );
  return Object.entries(Object.getOwnPropertyDescriptors(type.prototype)).flatMap(
    ([name, { value, set }]) => {
      const work = value ?? set;
      if (!work || name === "constructor" || internal.includes(name)) return [];
      const parameters = [type.name, ...parametersOf(work)];
      return callOf(`${type.name}.${name}`, parameters, (self, ...given) => work.apply(self, given));
    },
  );
}

/** Writes to one or two fields of some data. */
function editCall(name, schema, find, open) {
  const { shape } = schema.def.in ?? schema;
  return {
    name,
    prepare(world, random) {
      const owner = find(world, random);
      const fields = Object.keys(shape);
      const chosen = fields.length > 0 ? [random.pick(fields), random.pick(fields)] : [];
      const values = chosen
        .slice(random.pick([0, 1, 1]))
        .map((field) => [field, valueFor(shape[field], random, world, random.pick([0, 0, 0.3]))]);
      const change = Object.fromEntries(values);
      const deletes = random.next() < 0.5;
      const run = () => {
        const data = Object.assign(open(owner), change);
        for (const [field, value] of values) if (deletes && value === undefined) delete data[field];
      };
      return { run, text: () => `${name} of ${describe(owner)}: ${describe(change)}` };
    },
  };
}

const anyEntity = (world, random) => ARGUMENTS.entity({ world, random, given: [] });

/** Mostly something that has a component. */
function ownerOf(component, world, random) {
  // No map or mechanic makes anything with a purse, so there would seldom be one to edit.
  if (component === Purse && world.entitiesWith(Purse).length === 0) return world.spawn("wallet", sim.ORIGIN);
  const owner = random.pick(world.entitiesWith(component));
  return owner && random.next() < 0.9 ? owner : anyEntity(world, random);
}

function componentCalls(component) {
  const owner = (world, random) => ownerOf(component, world, random);
  const call = (verb, find, work) => ({
    name: `${verb} ${component.name}`,
    prepare(world, random) {
      const entity = find(world, random);
      const data = valueFor(component.data, random, world, random.pick([0, 0, 0.1]));
      const told = verb === "add" ? ` ${describe(data)}` : "";
      return {
        run: () => work(entity, data),
        text: () => `${verb} ${component.name} on ${describe(entity)}${told}`,
      };
    },
  });
  const fit = (world, random) =>
    component.requires ? ownerOf(component.requires[0], world, random) : anyEntity(world, random);
  return [
    editCall(`edit ${component.name}`, component.data, owner, (entity) => entity.edit(component)),
    call("add", fit, (entity, data) => entity.add(component, data)),
    call("drop", owner, (entity) => entity.drop(component)),
  ];
}

export const CALLS = [
  ...functionCalls(sim),
  ...functionCalls(sim.tunable),
  ...memberCalls(Entity, "entities/entity.ts"),
  ...memberCalls(World, "world.ts"),
  ...memberCalls(Space, "space/spatial-index.ts"),
  ...memberCalls(SpatialIndex, "space/spatial-index.ts"),
  ...COMPONENTS.flatMap(componentCalls),
  editCall(
    "edit a resource",
    Score.data,
    (world) => world,
    (world) => world.resource(Score),
  ),
];

/** These have far more ways to be called than the rest, and so get more turns. */
const WIDE =
  /^(edit |Entity\.(addTag|removeTag|setTag|emit|radius|moveTo|teleport)|World\.spawn|setShape|occupy|stow|unstow)/;
const TURNS = CALLS.flatMap((call) => (WIDE.test(call.name) ? [call, call, call] : [call]));

export const randomCall = (random) => random.pick(TURNS);
