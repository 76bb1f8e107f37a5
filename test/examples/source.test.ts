import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

test.each(["carousel", "ferry"])("the %s is under 100 lines, and imports only keelson/sim", (name) => {
  const source = readFileSync(new URL(`../../examples/${name}.ts`, import.meta.url), "utf8");
  expect(source.split("\n").length).toBeLessThan(100);
  expect(source.match(/from "[^"]+"/g)).toEqual(['from "keelson/sim"']);
});

test("the examples compile, and their declarations reach the types that a client uses", () => {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const project = fileURLToPath(new URL(".", import.meta.url));
  const { status, stdout } = spawnSync(process.execPath, [tsc, "-p", project], { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
