// The compiler's half of test/sim/kernel/plugins/kept-names.test.ts.
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "vitest";
import { scratch } from "../config/scratch.ts";
import { gainedSince } from "../released/names.ts";
import { ROOT } from "./project.ts";
import { expectToCompile } from "./typecheck.ts";

const GAINED = gainedSince("9dba031");

/** A line for each new name of a kind. */
const each = (kind: string, line: (name: string, table?: string) => string): string =>
  GAINED.flatMap((gained) => (gained.kind === kind ? line(gained.name, gained.table) : [])).join("\n");

function expectGameToCompile(body: string): void {
  const text = `
    import * as sim from "keelson/sim";
    import type { Game } from "keelson/client";
    import "keelson";
    import "keelson/testing";
    declare const world: sim.Simulation, entity: sim.Entity, game: Game;
    type Mine = { mine: true };
    const mine: Mine = { mine: true };
    const data = sim.z.object({ mine: sim.z.literal(true) });
    /** Refuses \`any\` and \`never\`, which would pass for any type. */
    declare function isMine<T extends Mine>(value: T, ...exact: 0 extends 1 & T ? [never] : [T] extends [never] ? [never] : []): void;
    ${body}`;
  const project = dirname(scratch({ "game.mts": text }));
  mkdirSync(join(project, "node_modules"));
  symlinkSync(ROOT, join(project, "node_modules/keelson"));
  expectToCompile(project, "game.mts");
}

/** Such as `limits: { ladders: ... }` for `limits.ladders`. A group's name alone gets the key `mine`. */
const tuningOf = (name: string): [string, string] => {
  const [group, key = "mine"] = name.split(".");
  return [group, key];
};

test("a game compiles with its own action, event, field, tag and tuning under each new name", () => {
  expectGameToCompile(`
    declare module "keelson/sim" {
      interface Actions { ${each("action", (name) => `${name}: Mine;`)} }
      interface GameEvents { ${each("event", (name) => `${name}: Mine;`)} }
      interface Fields { ${each("field", (name) => `${name}: Mine;`)} }
      interface Tags { ${each("tag", (name) => `${name}: Mine;`)} }
      interface Tunings {
        ${each("tunings", (name) => `${name}: {};`)}
        ${each("mechanic", (name) => `${name}: {};`)}
        ${each("tuning", (name) => `"own ${name}": { ${tuningOf(name).join(": { ")}: typeof data } };`)}
      }
    }
    ${each(
      "action",
      (name) => `
      sim.defineAction({ name: "${name}", args: data, run: ({ args }) => isMine(args) });
      world.act(entity, "${name}", mine);
      game.act("${name}", mine);`,
    )}
    ${each(
      "event",
      (name) => `
      sim.definePlugin({ name: "a", events: { ${name}: "viewers" }, on: { ${name}: (_, data) => isMine(data) } });
      entity.emit("${name}", mine);
      game.on("${name}", (_, data) => isMine(data));`,
    )}
    ${each(
      "field",
      (name) => `
      sim.defineComponent({ name: "a", data, fields: { ${name}: () => mine } });
      sim.definePlugin({ name: "a", privateFields: ["${name}"] });
      isMine(sim.fieldsOf(entity).get("${name}")!);
      isMine(game.me.fields.${name}!);`,
    )}
    ${each("tag", (name) => `entity.addTag("${name}");`)}
    ${each("tuning", (name) => `isMine(world.tuning.${tuningOf(name).join(".")});`)}`);
});

test("a game compiles with its own server-only event under each new name", () => {
  expectGameToCompile(`
    declare module "keelson/sim" {
      interface ServerEvents { ${each("event", (name) => `${name}: Mine;`)} }
    }
    ${each(
      "event",
      (name) => `
      sim.definePlugin({ name: "a", events: { ${name}: undefined }, on: { ${name}: (_, data) => isMine(data) } });
      entity.emit("${name}", mine);`,
    )}`);
});

test("a game that leaves the names free uses the built-in things by them", () => {
  expectGameToCompile(`
    ${each("action", (name) => `world.act(entity, "${name}"); sim.definePlugin({ name: "a", veto: { ${name}: () => undefined } });`)}
    ${each("action", (name) => `game.act("${name}", {} as sim.Actions["keelson:${name}"]);`)}
    ${each("event", (name, table) => (table === "LibraryEvents" ? "" : `sim.definePlugin({ name: "a", on: { ${name}() {} } });`))}
    ${each("event", (name, table) => (table === "ServerEvents" ? "" : `game.on("${name}", () => {});`))}
    ${each("field", (name) => `game.me.fields.${name}; sim.fieldsOf(entity).get("${name}");`)}
    ${each("tuning", (name) => `world.tuning.${name};`)}
    sim.definePlugin({ name: "a", on: { zone_entered: (_, { entity }) => sim.transfer(entity, { to: "far" }) } });
    game.on("world_changed", (from) => from.toUpperCase());`);
});
