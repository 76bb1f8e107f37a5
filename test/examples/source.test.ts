import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

test.each(["carousel", "ferry", "train", "shop", "chat"])(
  "the %s is under 100 lines, and imports only keelson/sim",
  (name) => {
    const source = readFileSync(new URL(`../../examples/${name}.ts`, import.meta.url), "utf8");
    expect(source.split("\n").length).toBeLessThan(100);
    expect(source.match(/from "[^"]+"/g)).toEqual(['from "keelson/sim"']);
  },
);
