import { execFile } from "node:child_process";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { scratch } from "../config/scratch.ts";
import { spawnServer } from "../support/server.ts";

const BUILT = fileURLToPath(new URL("../../dist/server/cli/main.js", import.meta.url));

// Node 26 has its own way of hooking imports, and warns of the older one.
test("a TypeScript plugin loads with no warning from Node, and its stack names the source's line", async () => {
  const config = scratch({
    "keelson.json": { plugins: ["./where.ts"] },
    "package.json": { type: "commonjs" },
    "where.ts": `import { defineCommand, definePlugin, z } from "keelson/sim";

      const run = (): string | undefined => new Error().stack;
      export default definePlugin({ name: "where", commands: [defineCommand({ name: "where", args: z.object({}), run })] });`,
  });
  const server = await spawnServer({}, ["--map", "open-sea", "--config", config], [BUILT]);
  expect((await server.admin("POST", "/harbour/commands/where", {})).body.result).toContain("where.ts:3:");
  expect(server.lines.filter((line) => !line.startsWith('{"level":30,'))).toEqual([]);
});

test("a command warns of a line of .env that Compose reads differently, and a server does so in its log", async () => {
  const cwd = dirname(scratch({ ".env": "JWT_SECRET=abc#def" }));
  const env = { ...process.env, DATABASE_URL: "", REDIS_URL: "" };
  const keelson = (...args: string[]) =>
    promisify(execFile)(process.execPath, [BUILT, ...args], { cwd, env });
  const [list, serve] = await Promise.all([
    keelson("saves", "list", "--json"),
    keelson("serve", "--config", "missing.json").catch((ended) => ended),
  ]);
  expect(list).toEqual({
    stdout: "[]\n",
    stderr: expect.stringMatching(/^keelson: .*line 1: .*single quotes/),
  });
  expect(JSON.parse(serve.stdout)).toMatchObject({
    level: 40,
    msg: expect.stringContaining("single quotes"),
  });
});
