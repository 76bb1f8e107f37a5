import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { connect } from "keelson/client";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { openStore } from "../../server/store/index.ts";
import { scratch } from "../config/scratch.ts";
import { dev, start } from "../support/dev.ts";
import { until } from "../support/server.ts";
import { SOAK } from "../support/soak.ts";

const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const KEELSON = fromRoot("dist/server/cli/main.js");

const PLUGIN = `import { defineAction, defineComponent, definePlugin, z } from "keelson/sim";
import { STEP } from "./lib/step.js";

const Tally = defineComponent({
  name: "tally",
  data: z.object({
    count: z.number().default(0),
  }),
  fields: { tally: (data) => data.count },
});

const add = defineAction({
  name: "add",
  args: z.object({}),
  run({ actor }) {
    if (!actor.has(Tally)) actor.add(Tally);
    actor.edit(Tally).count += STEP;
  },
});

export default definePlugin({ name: "tallies", components: [Tally], actions: [add] });
`;

const GAME = {
  "keelson.json": { map: "maps/starter.tmx", plugins: ["./plugin.ts"], tuning: { walking: { runSpeed: 6 } } },
  "package.json": { type: "module" },
  "plugin.ts": PLUGIN,
  "lib/step.js": "process.send?.({ from: 'a library' });\nexport const STEP = 1;\n",
  "maps/starter.tmx": readFileSync(fromRoot("maps/starter.tmx"), "utf8"),
  "maps/terrain.xml": readFileSync(fromRoot("maps/terrain.xml"), "utf8"),
};

async function playing() {
  const folder = dirname(scratch(GAME));
  const server = dev(folder);
  const [url] = /http:\S+/.exec(await server.outcome())!;
  const game = await connect(url);
  onTestFinished(() => game.leave());
  let closedBy: unknown;
  game.on("connection", (state, error) => {
    if (state === "closed") closedBy = error;
  });
  async function add() {
    await until(() => game.connection !== "reconnecting");
    expect(closedBy).toBeUndefined();
    expect(await game.act("add" as never)).toEqual({ ok: true });
    return (game.me.fields as { tally?: number }).tally;
  }
  expect(await add()).toBe(1);
  return { ...server, folder, url, game, add };
}

test("an edit to a plugin, to what it imports or to the config brings the player back in the same world", async () => {
  const { edit, game, add, stop } = await playing();
  const { id } = game.me;
  expect(await edit("plugin.ts", "+= STEP", "+= 10 * STEP")).toContain("Serving");
  expect(await add()).toBe(11);
  await edit("lib/step.js", "= 1", "= 2");
  expect(await add()).toBe(31);
  await edit("keelson.json", '"runSpeed": 6', '"runSpeed": 9');
  expect([await add(), game.tuning.walking.runSpeed]).toEqual([51, 9]);
  // Saved again to the same effect, a map has not changed.
  await edit("maps/starter.tmx", /$/, "\n");
  expect([await add(), game.me.id]).toEqual([71, id]);
  expect(await stop()).toBe(0);
});

test("a changed map or tileset makes a fresh world with new ids, and the old one can be brought back", async () => {
  const { folder, edit, game, add, stop } = await playing();
  const lastId = Math.max(...game.entities.keys());
  const said = await edit("maps/starter.tmx", 'type="bench"', 'type="chair"');
  expect(said).toContain("starts afresh");
  expect(await add()).toBe(1);
  expect(Math.min(...game.entities.keys())).toBeGreaterThan(lastId);
  expect([...game.entities.values()].map(({ prefab }) => prefab)).toContain("chair");
  const terrain = JSON.stringify(game.terrain.data);
  expect(await edit("maps/terrain.xml", '"shallow"', '"deep"')).toContain("starts afresh");
  expect(await add()).toBe(1);
  expect(JSON.stringify(game.terrain.data)).not.toBe(terrain);
  await stop();

  const rollback = /keelson (saves rollback .*)/.exec(said)![1]!.split(" ");
  const run = (args) => execFileSync(process.execPath, [KEELSON, ...args], { cwd: folder, stdio: "pipe" });
  expect(() => run(rollback.slice(0, 4))).toThrow("--config");
  run(rollback);
  const old = await connect(/http:\S+/.exec(await dev(folder).outcome())![0], { token: game.token });
  onTestFinished(() => old.leave());
  expect([old.me.id <= lastId, old.me.fields]).toMatchObject([true, { tally: 1 }]);
});

test("an object that was left out of the map appears once a plugin has its prefab", async () => {
  const { edit, game, add } = await playing();
  expect(
    await edit(
      "maps/starter.tmx",
      "</objectgroup>",
      '<object id="999" type="stall" x="400" y="400"/></objectgroup>',
    ),
  ).not.toContain("afresh");
  const said = await edit("plugin.ts", "[add]", '[add], prefabs: [{ name: "stall", build() {} }]');
  expect([said, await add()]).toEqual([expect.stringContaining("starts afresh"), 1]);
  expect([...game.entities.values()].map(({ prefab }) => prefab)).toContain("stall");
});

test("after a slip in a field's name, the log says how to get its data back", async () => {
  const { folder, edit, game, add, stop, log } = await playing();
  await edit("plugin.ts", /count/g, "cont");
  expect([await add(), await add()]).toEqual([1, 2]);
  const [, rollback] = await until(() => /keelson (saves rollback \w+ \d+)/.exec(log.join("\n")));
  expect(log.join("\n")).toMatch(/drops the saved key \W+count/);
  await edit("plugin.ts", /cont\b/g, "count");
  await stop();
  execFileSync(process.execPath, [KEELSON, ...rollback.split(" "), "--config", "keelson.json"], {
    cwd: folder,
  });
  const old = await connect(/http:\S+/.exec(await dev(folder).outcome())![0], { token: game.token });
  onTestFinished(() => old.leave());
  expect(old.me.fields).toMatchObject({ tally: 1 });
});

const lineOf = (name: keyof typeof GAME, text: string) =>
  String(GAME[name])
    .split("\n")
    .findIndex((line) => line.includes(text)) + 1;

const MISTAKES: [file: keyof typeof GAME, from: string, to: string, line: number, cause: string][] = [
  ["plugin.ts", "+= STEP", "+= = STEP", 17, "Unexpected"],
  ["plugin.ts", "const add", 'throw new Error("oops"); const add', 12, "12: oops"],
  ["plugin.ts", "{ STEP }", "{ STEPS as STEP }", 2, "STEPS"],
  ["plugin.ts", "step.js", "stop.js", 2, "Cannot find module"],
  ["plugin.ts", "z.number().default(0)", "z.string()", 7, "--fresh"],
  ["plugin.ts", "actions: [add]", "actions: [add], on: { spawned() { null.x; } }", 21, "null"],
  ["plugin.ts", "=> data.count", "=> dta.count", 9, "dta is not defined"],
  [
    "plugin.ts",
    "[add]",
    "[add], opened: (world) => world.entitiesWith(Tally).map((each) => each.a.b)",
    21,
    "undefined",
  ],
  ["plugin.ts", "[add]", '[add], privatefields: ["tally"]', 21, 'did you mean "privateFields"'],
  ["lib/step.js", "= 1", "= = 1", 2, "Unexpected token"],
  ["keelson.json", '"tuning":', "tuning:", 6, "6: column 2: not valid JSON"],
  ["keelson.json", "runSpeed", "runSped", 8, 'did you mean "runSpeed"'],
  ["keelson.json", ": 6", ': "fast"', 8, "must be a number"],
  ["keelson.json", "./plugin.ts", "./plugn.ts", 4, "there is no file"],
  ["keelson.json", "starter.tmx", "startr.tmx", 2, "2: maps/startr.tmx: there is no such file"],
  ["keelson.json", '"tuning":', '"pageDir": "nowhere", "tuning":', 6, "index.html"],
  ["keelson.json", '"tuning":', '"plugin": [], "tuning":', 6, '6: unknown key "plugin"'],
  ["keelson.json", '"tuning":', '"without": ["players"], "tuning":', 6, "a server needs"],
  [
    "maps/starter.tmx",
    "<objectgroup",
    "<<objectgroup",
    lineOf("maps/starter.tmx", "<objectgroup"),
    "not valid XML",
  ],
  ["maps/starter.tmx", "terrain.xml", "terain.xml", lineOf("maps/starter.tmx", "<tileset"), "no such file"],
  ["maps/terrain.xml", "<image", "<<image", lineOf("maps/terrain.xml", "<image"), "not valid XML"],
];

test("each mistake is shown with its file and line, and nobody is disconnected by it", async () => {
  const { folder, edit, save, game, add } = await playing();
  // Once it has been saved, the world holds a tally.
  await edit("plugin.ts", /$/, "\n");
  let count = await add();
  const originals = new Map(MISTAKES.map(([file]) => [file, readFileSync(join(folder, file), "utf8")]));
  // Each save starts a process, so only a soak tries every mistake. The short run has every third.
  const mistakes = MISTAKES.filter((_, at) => SOAK || at % 3 === 0);
  for (const [at, [file, from, to, line, cause]] of mistakes.entries()) {
    const good = originals.get(file)!;
    const drops: unknown[] = [];
    const stopListening = game.on("connection", (state) => drops.push(state));
    const said = await save(file, good.replace(from, to));
    expect.soft(said).toContain(`keelson: ${file}:${line}: `);
    expect.soft(said).toContain(cause);
    expect(said).toContain("The last good version keeps running");
    expect([await add(), drops]).toEqual([++count!, []]);
    stopListening();
    if (!SOAK && mistakes[at + 1]?.[0] === file) continue;
    expect(await save(file, good)).toContain("Serving");
    expect(await add()).toBe(++count!);
  }
});

test("a game that starts broken is served once the missing file is made, and a hung load gives way to the next edit", async () => {
  const { "lib/step.js": step, ...rest } = GAME;
  const folder = dirname(scratch(rest));
  const { outcome, edit, lines } = dev(folder);
  expect(await outcome()).toMatch(/plugin.ts:2: .*Waiting for a change/s);
  mkdirSync(join(folder, "lib"));
  writeFileSync(join(folder, "lib/step.js"), step);
  expect(await outcome()).toContain("Serving");

  writeFileSync(join(folder, "lib/step.js"), `${step}console.error("looping");\nfor (;;);`);
  await until(() => lines.includes("looping"));
  expect(await edit("lib/step.js", "for (;;);", "")).toContain("Serving");
});

test("--fresh gets past a plugin that refuses the saved world, and a kill leaves no process behind", async () => {
  const { folder, stop } = await playing();
  // The pipes close only when every process that shares them has ended.
  await stop("SIGKILL");
  writeFileSync(join(folder, "plugin.ts"), PLUGIN.replace("z.number().default(0)", "z.string()"));
  const refused = dev(folder);
  expect(await refused.outcome()).toContain("Waiting for a change");
  await refused.stop();
  const fresh = dev(folder, "--fresh", "--beside", `"${process.execPath}" -e "setInterval(() => {}, 1000)"`);
  expect(await fresh.outcome()).toMatch(/starts afresh.*Serving/s);
  expect(await fresh.stop()).toBe(0);
});

test("a kill of keelson dev still saves the world, though a plugin has started PM2's agent", async () => {
  const { folder, edit, game, add, stop } = await playing();
  // The agent reports by itself about once a second. This makes sure that a report falls within the save.
  const reporter = `import agent from ${JSON.stringify(fromRoot("node_modules/@pm2/io/build/main/index.js"))};
process.on("disconnect", () => setImmediate(() => agent.emit("report", {})));\n`;
  expect(await edit("lib/step.js", /^/, reporter)).toContain("Serving");
  expect(await add()).toBe(2);
  await stop("SIGKILL");
  const again = await connect(/http:\S+/.exec(await dev(folder).outcome())![0], { token: game.token });
  onTestFinished(() => again.leave());
  expect(again.me.fields).toMatchObject({ tally: 2 });
});

test("a plugin's stray promise is logged once, with no raw stack from PM2's agent", async () => {
  const { edit, add, stop, lines, log } = await playing();
  await edit("plugin.ts", "run({ actor }) {", 'run({ actor }) { Promise.reject(new Error("stray"));');
  await add();
  await stop();
  expect([...lines, ...log].filter((line) => line.includes("Error: stray"))).toEqual([
    expect.stringContaining("A promise failed with nobody waiting for it"),
  ]);
});

test("what a map leaves out is shown with its file and line", async () => {
  const { outcome, edit } = dev(dirname(scratch(GAME)));
  await outcome();
  for (const [file, from, to] of [
    ["maps/starter.tmx", 'type="bench"', 'type="bnech"'],
    ["maps/terrain.xml", '"shallow"', '"shalow"'],
  ] as const)
    expect(await edit(file, from, to)).toContain(`keelson: ${file}:${lineOf(file, from)}: `);
});

test("a page that is not built yet is waited for", async () => {
  const folder = dirname(scratch({ "keelson.json": { map: "open-sea", pageDir: "page/dist" } }));
  const { outcome } = dev(folder);
  expect(await outcome()).toMatch(/keelson.json:3: .*Waiting for a change/s);
  mkdirSync(join(folder, "page/dist"), { recursive: true });
  writeFileSync(join(folder, "page/dist/index.html"), "mine");
  const [url] = /http:\S+/.exec(await outcome())!;
  expect(await (await fetch(url)).text()).toBe("mine");
});

test("closing the terminal saves the world", async () => {
  const { folder, game, pid, closed } = await playing();
  process.kill(-pid, "SIGHUP");
  expect((await closed)[0]).toBe(0);
  const again = await connect(/http:\S+/.exec(await dev(folder).outcome())![0], { token: game.token });
  onTestFinished(() => again.leave());
  expect(again.me.fields).toMatchObject({ tally: 1 });
});

test("a signal to npm alone, as from an editor's stop button, leaves no process behind", async () => {
  // With a second command, no shell hands its process over to the first.
  const scripts = { dev: `"${process.execPath}" "${KEELSON}" dev --port 0 && exit` };
  const { outcome, stop } = start(dirname(scratch({ "package.json": { scripts } })), "npm", "run", "dev");
  const [url] = /http:\S+/.exec(await outcome())!;
  await stop();
  await expect(fetch(url)).rejects.toThrow();
});

test("it reloads however a folder above a plugin's files is replaced", async () => {
  const root = dirname(
    scratch({
      "notes.txt": "",
      "game/keelson.json": { map: "open-sea", plugins: ["./out/plugin.mjs"] },
      "game/out/plugin.mjs": `import { mark } from "./lib/mark.mjs"; export default { name: "mine" }; console.error(mark);`,
      "game/out/lib/mark.mjs": `export const mark = "first";`,
    }),
  );
  const at = (path) => join(root, path);
  const { outcome, lines } = dev(at("game"));
  await outcome();
  const mark = (file, text) => writeFileSync(at(file), `export const mark = "${text}";`);
  const copy = (from, to) => cpSync(at(from), at(to), { recursive: true, dereference: true });
  const swap = (folder, text) => {
    renameSync(at(folder), at(`${folder}.before-${text}`));
    renameSync(at(`${folder}.new`), at(folder));
  };
  async function serves(text) {
    await until(() => lines.includes(text));
    lines.splice(0, lines.indexOf(text));
    await until(() => lines.some((line) => line.includes("Serving")));
    lines.length = 0;
  }

  copy("game/out", "game/out.new");
  mark("game/out.new/lib/mark.mjs", "moved");
  swap("game/out", "moved");
  await serves("moved");

  copy("game/out", "kept");
  mark("kept/lib/mark.mjs", "rebuilt");
  rmSync(at("game/out"), { recursive: true });
  expect(await outcome()).toContain("The last good version keeps running");
  copy("kept", "game/out");
  await serves("rebuilt");

  for (const folder of ["game/out", "game/out/lib"]) {
    for (const text of ["linked", "repointed"]) {
      const target = `${text}-${basename(folder)}`;
      copy(folder, target);
      mark(join(target, relative(folder, "game/out/lib/mark.mjs")), target);
      symlinkSync(at(target), at(`${folder}.new`));
      swap(folder, text);
      await serves(target);
    }
  }

  copy("kept", "game.new/out");
  writeFileSync(
    at("game.new/keelson.json"),
    readFileSync(at("game/keelson.json"), "utf8").replace("out", "built"),
  );
  renameSync(at("game.new/out"), at("game.new/built"));
  swap("game", "whole");
  await serves("rebuilt");
  mark("game/built/lib/mark.mjs", "edited");
  await serves("edited");
});

test("a plugin that is not built yet is waited for, in a folder that is there already", async () => {
  const folder = dirname(scratch({ "keelson.json": { plugins: ["./out/plugin.mjs"] }, "out/notes.txt": "" }));
  const { outcome, save } = dev(folder);
  expect(await outcome()).toContain("Waiting for a change");
  expect(await save("out/plugin.mjs", `export default { name: "mine" };`)).toContain("Serving");
});

test("a start that fails ends with the cause and replaces no world, with --fresh or a changed map", async () => {
  const { folder, url, game, stop } = await playing();
  await (await connect(url, { world: "second" })).leave();
  await stop();
  const store = await openStore({ dataDir: join(folder, "data"), log: pino({ level: "silent" }) });
  onTestFinished(() => store.close());
  const saves = () => Promise.all([store.saves("harbour"), store.saves("second")]);
  const before = await saves();
  async function fails(cause, ...flags) {
    const { closed, lines } = dev(folder, ...flags);
    await until(() => lines.length > 0);
    expect(lines).toEqual([expect.stringContaining(cause)]);
    expect([(await closed)[0], await saves()]).toEqual([1, before]);
  }

  const taken = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void taken.close());
  await once(taken, "listening");
  const port = String(taken.address().port);
  await fails("is already in use", "--port", port, "--fresh");
  await fails("is already in use", "--port", port, "--map", "open-sea");

  const lease = await store.lease("second", "another server", 10_000);
  await fails("another server holds it", "--fresh");
  await lease.release();

  const again = await connect(/http:\S+/.exec(await dev(folder).outcome())![0], { token: game.token });
  onTestFinished(() => again.leave());
  expect(again.me.fields).toMatchObject({ tally: 1 });
});
