import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../config/scratch.ts";
import { ROOT, serveIn } from "./project.ts";

const GAME = {
  "keelson.json": { map: "open-sea", plugins: ["./plugin.js"] },
  "package.json": { name: "my-game", type: "module" },
  "plugin.js": `
    import { definePlugin } from "keelson/sim";
    import "./lib/where.js";
    export default definePlugin({ name: "mine" });`,
  "lib/where.js": `
    import "keelson";
    import "keelson/client";
    console.log(["keelson", "keelson/sim"].map((name) => import.meta.resolve(name)).join(" "));`,
};

const ANOTHER_COPY = {
  "node_modules/keelson/package.json": { name: "keelson", exports: { ".": "./old.js", "./*": "./old.js" } },
  "node_modules/keelson/old.js": "throw new Error('the wrong copy')",
};

// With an enum, which Node's own type stripping refuses, and with no package.json to say that it is a module.
const TYPED = {
  "keelson.json": { map: "open-sea", plugins: ["./plugin.ts"] },
  "tsconfig.json": { compilerOptions: { paths: { "keelson/sim": ["./node_modules/keelson/old.js"] } } },
  "plugin.ts": `
    import { definePlugin, type Plugin } from "keelson/sim";
    import "./lib/where.js";
    enum Name { Mine = "mine" }
    export default definePlugin({ name: Name.Mine }) satisfies Plugin;`,
  "lib/where.ts": GAME["lib/where.js"],
};

test.each([
  ["no node_modules", GAME],
  ["TypeScript", TYPED],
  ["TypeScript and another copy of Keelson", { ...TYPED, ...ANOTHER_COPY }],
  ["another copy of Keelson", { ...GAME, ...ANOTHER_COPY }],
])("the plugins of a game folder with %s import the copy that is running", async (_, files) => {
  const folder = dirname(scratch(files));
  const server = await serveIn(folder, join(ROOT, "dist/server/cli/main.js"), "--config", "keelson.json");
  onTestFinished(async () => void (await server.stop()));
  const built = new URL("../../dist/server/", import.meta.url);
  expect(server.lines).toContain(`${built}index.js ${built}sim/index.js`);
});
