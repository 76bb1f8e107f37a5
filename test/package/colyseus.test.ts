import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "../support/server.ts";
import { ROOT, run } from "./project.ts";

/** Runs a program that has the built Keelson and its packages, and a copy of its own of those in `copies`. */
function runProgram(source: string, copies: string[] = []) {
  const dir = tempDir();
  const game = join(dir, "game");
  mkdirSync(join(game, "node_modules"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"));
  symlinkSync(ROOT, join(game, "node_modules/keelson"));
  for (const name of copies)
    cpSync(join(ROOT, "node_modules", name), join(game, "node_modules", name), { recursive: true });
  writeFileSync(join(game, ".env"), "FROM_FILE=yes");
  writeFileSync(join(game, "main.mjs"), source);
  return run(game, "node", "main.mjs");
}

const importing = (name: string) => `
  import { Room } from "@colyseus/core";
  const { onAuth } = Room;
  await import("${name}");
  console.log("env", process.env.FROM_FILE, "onAuth", Room.onAuth === onAuth ? "kept" : "replaced");`;

const hostOn = (name: string) => `
  import { Server } from "${name}";
  import { mount } from "keelson";
  import { connect } from "keelson/client";
  const server = new Server({ greet: false, gracefullyShutdown: false });
  const keelson = await mount(server, { map: "open-sea", logLevel: "warn" });
  await server.listen(0, "127.0.0.1");
  const game = await connect("http://127.0.0.1:" + server.transport.server.address().port, { name: "Ada" });
  console.log("joined as", game.me.fields.name);
  await game.leave();
  await keelson.close();
  await server.gracefullyShutdown();`;

test("importing Keelson has none of the side effects that importing colyseus has", async () => {
  expect(await runProgram(importing("keelson"))).toBe("env undefined onAuth kept\n");
  expect(await runProgram(importing("colyseus"))).toMatch(/\.env loaded.*env yes onAuth replaced/s);
});

test("a program that is built on colyseus mounts Keelson, with no warning", async () => {
  const output = await runProgram(hostOn("colyseus"));
  expect(output).toContain("joined as Ada");
  expect(output).not.toContain('"level"');
});

test("a second copy of the schema is named at start-up", async () => {
  expect(await runProgram(hostOn("@colyseus/core"), ["@colyseus/schema"])).toMatch(
    /second copy of @colyseus\/schema: .*game\/node_modules\/@colyseus\/schema.*joined as Ada/s,
  );
});

test("a server from a second copy of the core is refused, and the copy is named", async () => {
  await expect(runProgram(hostOn("@colyseus/core"), ["@colyseus/core"])).rejects.toThrow(
    /mount needs a Server from the copy.*game\/node_modules\/@colyseus\/core/,
  );
});
